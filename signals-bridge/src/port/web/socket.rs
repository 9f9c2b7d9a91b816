//! The browser's WebSocket, with one frame in each text message.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll, ready},
    time::Duration,
};

use web_sys::{CloseEvent, Event, MessageEvent, WebSocket};

use super::{
    events::{Listening, thrown},
    inbound::Inbound,
    turns::Turns,
};
use crate::{
    Error, Fault, Limits, Port,
    fault::printable,
    port::{Frame, Incoming, SendError},
    timer::Timer,
};

/// The browser takes any amount, so frames wait in our bounded queue while it holds this much.
const MAX_BUFFERED_BYTES: u32 = 1024 * 1024;
/// How often to look at the browser's buffer then. No event tells that it has drained.
const RECHECK: Duration = Duration::from_millis(4);

// The close codes of RFC 6455, section 7.4.1.
const NORMAL: u16 = 1000;
const GOING_AWAY: u16 = 1001;
const NO_STATUS: u16 = 1005;
const ABNORMAL: u16 = 1006;

pub struct Socket {
    socket: WebSocket,
    inbound: Rc<Inbound>,
    turns: Turns,
    recheck: Option<Timer>,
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
        let listeners = [
            inbound.on(&socket, "open", move |inbound, _: Event| {
                opening.set(true);
                inbound.wake();
            }),
            inbound.on(&socket, "message", |inbound, event: MessageEvent| match event.data() {
                text if text.is_string() => inbound.receive(&text),
                _ => inbound.report(Fault::malformed("a binary message")),
            }),
            inbound.on(&socket, "close", move |inbound, event: CloseEvent| {
                inbound.end(ending(&event, has_opened.get()));
            }),
        ];
        Self { socket, inbound, turns: Turns::default(), recheck: None, _listeners: listeners }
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

fn ending(event: &CloseEvent, has_opened: bool) -> Result<(), Error> {
    match event.code() {
        // Pages are not told why, so that they cannot scan a network.
        _ if !has_opened => Err(Error::port(
            "the WebSocket did not open: no server is there, or it refused this origin",
        )),
        NORMAL | GOING_AWAY | NO_STATUS => Ok(()),
        ABNORMAL => Err(Error::PeerLost),
        code => Err(Error::port(format!(
            "the WebSocket was closed with code {code}: {}",
            printable(event.reason())
        ))),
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
        while self.socket.buffered_amount() > MAX_BUFFERED_BYTES {
            if !self.recheck.get_or_insert_with(|| Timer::after(RECHECK)).is_up(cx) {
                return Poll::Pending;
            }
            self.recheck = None;
        }
        self.turns.poll(cx)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        Ok(self.socket.send_with_str(frame.text).map_err(thrown)?)
    }

    /// The browser sends what it has taken, even after `close`.
    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    /// Waits for the server's close, which shows that it has read everything.
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.socket.close_with_code(NORMAL).map_err(thrown)?;
        self.inbound.ending().map_or_else(|| self.inbound.wait(cx), Poll::Ready)
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        // It throws only for a bad code or reason.
        let _ = self.socket.close();
    }
}
