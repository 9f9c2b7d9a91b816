//! Awaiting an async signal's listeners.

use std::ops::ControlFlow;

use super::emitter::{AsyncEmitter, WeakAsyncEmitter};
use super::signal::Emit;
use super::turn::Turn;
use crate::shape::{Args, Relay, Shape};

/// One async emit. Generated code makes it at the first poll, which settles who may be called.
pub struct EmitAsync<S: Shape>(Vec<Turn<S>>);

impl<S: Shape> From<&AsyncEmitter<S>> for EmitAsync<S> {
    fn from(emitter: &AsyncEmitter<S>) -> Self {
        Self(Emit::collect(&emitter.0.0, ()))
    }
}

impl<S: Shape> From<&WeakAsyncEmitter<S>> for EmitAsync<S> {
    fn from(emitter: &WeakAsyncEmitter<S>) -> Self {
        Self(Emit::collect(&emitter.0, ()))
    }
}

impl<S: Shape> EmitAsync<S> {
    /// Awaits listeners until one's reply stops the emit, which `()` never does.
    pub async fn relay(self, args: Args<'_, '_, '_, '_, '_, S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        let pass = |reply: S::Reply| {
            if reply.stops() { ControlFlow::Break(reply) } else { ControlFlow::Continue(()) }
        };
        self.run(args, pass).await.unwrap_or(Relay::PASS)
    }

    /// Awaits every listener, and returns their replies.
    pub async fn collect(self, args: Args<'_, '_, '_, '_, '_, S>) -> Vec<S::Reply> {
        let mut replies = Vec::with_capacity(self.0.len());
        let keep = |reply| {
            replies.push(reply);
            ControlFlow::Continue(())
        };
        self.run(args, keep).await;
        replies
    }

    /// Returns the reply at which `on_reply` breaks.
    async fn run(
        self,
        mut args: Args<'_, '_, '_, '_, '_, S>,
        mut on_reply: impl FnMut(S::Reply) -> ControlFlow<S::Reply>,
    ) -> Option<S::Reply> {
        for turn in self.0 {
            let Some(listener) = turn.take() else { continue };
            let mut held = None;
            let Some(call) = listener.callee.start(&mut held, S::reborrow(&mut args)) else {
                continue;
            };
            if let ControlFlow::Break(reply) = on_reply(call.await) {
                return Some(reply);
            }
        }
        None
    }
}

impl<S: Shape> std::fmt::Debug for EmitAsync<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EmitAsync").field("turns", &self.0.len()).finish()
    }
}
