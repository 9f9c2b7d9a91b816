//! The browser's WebSocket, with one frame in each text message.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll, ready},
};

use js_sys::JsString;
use wasm_bindgen::JsCast;
use web_sys::{CloseEvent, Event, MessageEvent, WebSocket};

use super::{
    close_codes::{self, NORMAL},
    events::{Listening, thrown},
    inbound::Inbound,
    pause::Pause,
    turns::Turns,
};
use crate::{
    Error, Fault, Limits, Port,
    port::{Frame, Incoming, Progress, SendError},
};

/// The browser takes any amount, so frames wait in our bounded queue while it holds this much.
const MAX_BUFFERED_BYTES: u32 = 1024 * 1024;

pub struct Socket {
    socket: WebSocket,
    inbound: Rc<Inbound>,
    turns: Turns,
    pause: Pause,
    /// The bytes given to the browser, which may still hold some of them.
    given: u64,
    /// The length of the messages so far. A browser shows nothing of one until it is whole.
    received: Rc<Cell<u64>>,
    _listeners: [Listening; 3],
}

impl Socket {
    pub fn new(socket: WebSocket) -> Self {
        let inbound = Rc::new(Inbound::default());
        if socket.ready_state() == WebSocket::CLOSED {
            inbound.end(Err(Error::port("the WebSocket was closed already")));
        }
        let has_opened = Rc::new(Cell::new(socket.ready_state() != WebSocket::CONNECTING));
        let opening = has_opened.clone();
        let received = Rc::new(Cell::new(0_u64));
        let receiving = received.clone();
        let listeners = [
            inbound.on(&socket, "open", move |inbound, _: Event| {
                opening.set(true);
                inbound.wake();
            }),
            inbound.on(&socket, "message", move |inbound, event: MessageEvent| {
                let Ok(text) = event.data().dyn_into::<JsString>() else {
                    return inbound.report(Fault::malformed("a binary message"));
                };
                receiving.set(receiving.get().wrapping_add(text.length().into()));
                inbound.receive(&text);
            }),
            inbound.on(&socket, "close", move |inbound, event: CloseEvent| {
                inbound.end(close_codes::ending(&event, has_opened.get()));
            }),
        ];
        let (turns, pause) = Default::default();
        let given = socket.buffered_amount().into();
        Self { socket, inbound, turns, pause, given, received, _listeners: listeners }
    }

    /// A closing socket discards what it is given without a word.
    fn poll_open(&self, cx: &Context<'_>) -> Poll<Result<(), Error>> {
        match (self.socket.ready_state(), self.inbound.ending()) {
            (WebSocket::OPEN, _) => Poll::Ready(Ok(())),
            (_, Some(ending)) => Poll::Ready(ending.and(Err(Error::PeerLost))),
            (_, None) => self.inbound.wait(cx),
        }
    }
}

impl Port for Socket {
    fn set_limits(&mut self, limits: &Limits) {
        self.inbound.limits.set(*limits);
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.inbound.poll(cx)
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.poll_open(cx))?;
        // No event tells that the buffer has drained.
        while self.socket.buffered_amount() > MAX_BUFFERED_BYTES {
            ready!(self.pause.poll(cx));
        }
        self.turns.poll(cx)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.socket.send_with_str(frame.text).map_err(thrown)?;
        self.given = self.given.wrapping_add(frame.text.len() as u64);
        Ok(())
    }

    /// The browser sends what it has taken, even after `close`.
    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    /// Waits for the server's close, which shows that it has read everything.
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        // To close a socket that is still connecting would fail it.
        if self.socket.ready_state() != WebSocket::CONNECTING {
            self.socket.close_with_code(NORMAL).map_err(thrown)?;
        }
        self.inbound.ending().map_or_else(|| self.inbound.wait(cx), Poll::Ready)
    }

    /// The browser sends the close by itself, so there is nothing to wait for.
    fn poll_abort(&mut self, _: &mut Context<'_>, cause: &Error) -> Poll<()> {
        let (code, reason) = close_codes::for_failure(cause);
        // It throws only for a bad code or reason.
        let _ = self.socket.close_with_code_and_reason(code, &reason);
        Poll::Ready(())
    }

    fn progress(&self) -> Progress {
        let sent = self.given.wrapping_sub(self.socket.buffered_amount().into());
        Progress { received: self.received.get(), sent }
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        // It throws only for a bad code, and does nothing to a socket that is closing already.
        let _ = self.socket.close_with_code(NORMAL);
    }
}
