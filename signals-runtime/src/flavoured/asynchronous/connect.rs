//! The `connect*` methods of an async signal.

use super::accepts::{AcceptsAsync, AcceptsAsyncAfter, AcceptsAsyncOnce};
use super::callee::{Consumed, Plain, Weakly};
use super::connection::Connection;
use super::listen::AsyncListen;
use super::observer::AsyncSignal;
use super::primitives::{Lock, MaybeSend, MaybeSendSync, Ptr};
use crate::ordering::OrderError;
use crate::shape::Shape;

macro_rules! connect_methods {
    ($Type:ty, $this:ty => $outcome:ty) => {
        impl<S: Shape + 'static> $Type {
            /// Connects an async closure or an `async fn`, which borrows the arguments of each
            /// emit. In `sync` it is cloned for each call.
            ///
            /// ```
            #[doc = example!(use AsyncSignal)]
            ///
            /// async fn upload(path: &str) {}
            ///
            /// fn back_up(saved: &AsyncSignal<fn(&str)>) {
            ///     saved.connect(upload);
            ///     saved.connect(async |path| upload(&format!("{path}.log")).await);
            /// }
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect<F>(self: $this, listener: F) -> $outcome
            where
                S: AcceptsAsync<F>,
                F: MaybeSendSync + 'static,
            {
                self.attach(Box::new(Plain(listener)), false)
            }

            /// Connects an `AsyncFnOnce` listener, which is never cloned. It is removed when its
            /// turn comes, and runs at most once, however emits overlap.
            ///
            /// ```
            #[doc = example!(use AsyncSignal)]
            ///
            /// fn greet(opened: &AsyncSignal<fn() -> String>, greeting: String) {
            ///     opened.connect_once(async move || greeting);
            /// }
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_once<F>(self: $this, listener: F) -> $outcome
            where
                S: AcceptsAsyncOnce<F>,
                F: MaybeSend + 'static,
            {
                self.attach(Box::new(Consumed(Lock::new(Some(listener)))), true)
            }

            /// Connects a listener that gets `&T` first, and holds `target` weakly between calls.
            /// Once the target is gone the listener is never called, and is not connected.
            ///
            /// ```
            #[doc = example!(use AsyncSignal)]
            #[doc = example!(import pointer)]
            ///
            #[doc = example!("fn answer(asked: &AsyncSignal<fn() -> usize>, panel: &", pointer, "<String>) {")]
            ///     asked.connect_weak(panel, async |panel| panel.len());
            /// }
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_weak<T, F>(self: $this, target: &Ptr<T>, listener: F) -> $outcome
            where
                S: AcceptsAsyncAfter<T, F>,
                T: ?Sized + MaybeSendSync + 'static,
                F: MaybeSendSync + 'static,
            {
                self.attach(Box::new(Weakly { target: Ptr::downgrade(target), listener }), false)
            }
        }
    };
}

connect_methods!(AsyncSignal<S>, &Self => Connection);
connect_methods!(AsyncListen<'_, S>, Self => Result<Connection, OrderError>);
