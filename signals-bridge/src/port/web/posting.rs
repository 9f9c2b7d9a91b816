//! The ports that use `postMessage`.

use std::{
    rc::Rc,
    task::{Context, Poll},
};

use wasm_bindgen::{JsCast, JsValue};
use web_sys::{
    BroadcastChannel, DedicatedWorkerGlobalScope, ErrorEvent, Event, EventTarget, MessageEvent,
    MessagePort, PageTransitionEvent, SharedWorker, Worker,
};

use super::{
    events::{Listening, thrown},
    inbound::Inbound,
    messages,
    turns::Turns,
};
use crate::{
    Error, Fault, Limits, Port,
    fault::printable,
    port::{Frame, Incoming, Quirks, SendError},
};

pub enum Target {
    Worker { worker: Worker, is_ours: bool },
    Scope(DedicatedWorkerGlobalScope),
    Port(MessagePort),
    SharedWorker { worker: SharedWorker, port: MessagePort },
    Broadcast(BroadcastChannel),
}

impl Target {
    fn messages(&self) -> &EventTarget {
        match self {
            Self::Worker { worker, .. } => worker,
            Self::Scope(scope) => scope,
            Self::Port(port) | Self::SharedWorker { port, .. } => port,
            Self::Broadcast(channel) => channel,
        }
    }

    fn worker(&self) -> Option<&EventTarget> {
        match self {
            Self::Worker { worker, .. } => Some(worker),
            Self::SharedWorker { worker, .. } => Some(worker),
            _ => None,
        }
    }

    fn post(&self, message: &JsValue) -> Result<(), JsValue> {
        match self {
            Self::Worker { worker, .. } => worker.post_message(message),
            Self::Scope(scope) => scope.post_message(message),
            Self::Port(port) | Self::SharedWorker { port, .. } => port.post_message(message),
            Self::Broadcast(channel) => channel.post_message(message),
        }
    }
}

pub struct Posting {
    target: Target,
    inbound: Rc<Inbound>,
    turns: Turns,
    is_closed: bool,
    _listeners: Vec<Listening>,
}

impl Posting {
    pub fn new(target: Target) -> Self {
        let inbound = Rc::new(Inbound::default());
        let source = target.messages();
        let mut listeners = vec![
            inbound.on(source, "message", |inbound, event: MessageEvent| {
                inbound.receive(&event.data());
            }),
            inbound.on(source, "messageerror", |inbound, _: Event| {
                inbound.report(Fault::malformed("the browser could not deserialize a message"));
            }),
        ];
        listeners.extend(target.worker().map(|worker| inbound.on(worker, "error", on_error)));
        if let Target::Port(port) | Target::SharedWorker { port, .. } = &target {
            // Only some browsers tell of the other end's closing. In the rest, pings find out.
            listeners.push(inbound.on(port, "close", |inbound, _: Event| inbound.end(Ok(()))));
            port.start();
        }
        if let (Target::Broadcast(_), Some(global)) = (&target, js_sys::global().dyn_ref()) {
            listeners.push(inbound.on(global, "pageshow", on_pageshow));
        }
        Self { target, turns: Turns::default(), inbound, is_closed: false, _listeners: listeners }
    }
}

/// A broadcast passes over a page that is in the back/forward cache.
fn on_pageshow(inbound: &Inbound, event: PageTransitionEvent) {
    if event.persisted() {
        inbound.resync();
    }
}

/// A script that cannot be fetched or parsed gives a bare event. One that throws gives an
/// `ErrorEvent`, and its worker lives on.
fn on_error(inbound: &Inbound, event: Event) {
    let Some(event) = event.dyn_ref::<ErrorEvent>() else {
        return inbound.end(Err(Error::port("the worker's script could not be loaded")));
    };
    let message = printable(event.message());
    if inbound.has_heard() {
        inbound.report(Fault::Port(Error::port(format!("the worker threw: {message}"))));
    } else {
        inbound.end(Err(Error::port(format!("the worker failed to start: {message}"))));
    }
}

impl Port for Posting {
    fn quirks(&self) -> Quirks {
        let broadcast = matches!(self.target, Target::Broadcast(_));
        Quirks {
            broadcast,
            silent_close: !broadcast,
            late_start: self.target.worker().is_some(),
            ..Quirks::default()
        }
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.inbound.limits.set(*limits);
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.inbound.poll(cx)
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.turns.poll(cx)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        Ok(messages::write(frame).and_then(|message| self.target.post(&message)).map_err(thrown)?)
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.is_closed = true;
        Poll::Ready(Ok(()))
    }
}

impl Drop for Posting {
    fn drop(&mut self) {
        match &self.target {
            // After a clean close it may still be working through our last frames.
            Target::Worker { worker, is_ours: true } if !self.is_closed => worker.terminate(),
            Target::Worker { .. } | Target::Scope(_) => {}
            Target::Port(port) | Target::SharedWorker { port, .. } => port.close(),
            Target::Broadcast(channel) => channel.close(),
        }
    }
}
