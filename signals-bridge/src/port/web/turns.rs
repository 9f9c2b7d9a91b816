//! Makes a busy sender give the browser's event loop a turn.
//!
//! Futures run as microtasks, so a producer that awaits only its link would never let a message, a
//! timer or a click in. It could not be told to stop, nor answer a ping.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll, Waker},
    time::Duration,
};

use wasm_bindgen::JsValue;
use web_sys::{Event, MessageChannel};

use super::events::{Listening, thrown};
use crate::{Error, timer::Stopwatch};

/// How long a port sends without a break: a quarter of a frame at 60 Hz.
const TURN: Duration = Duration::from_millis(4);

#[derive(Default)]
pub struct Turns {
    turn: Rc<Turn>,
    /// A message to ourselves marks the next task. A timer would be slowed in a hidden tab.
    marker: Option<(MessageChannel, Listening)>,
}

#[derive(Default)]
struct Turn {
    began: Cell<Option<Stopwatch>>,
    waker: Cell<Option<Waker>>,
}

impl Turns {
    /// Ready while this turn has time left.
    pub fn poll(&mut self, cx: &Context<'_>) -> Poll<Result<(), Error>> {
        match self.turn.began.get() {
            None => Poll::Ready(self.begin().map_err(thrown)),
            Some(began) if began.elapsed() < TURN => Poll::Ready(Ok(())),
            Some(_) => {
                self.turn.waker.set(Some(cx.waker().clone()));
                Poll::Pending
            }
        }
    }

    fn begin(&mut self) -> Result<(), JsValue> {
        let (channel, _) = match &mut self.marker {
            Some(marker) => marker,
            none => none.insert(marker(self.turn.clone())?),
        };
        self.turn.began.set(Some(Stopwatch::start()));
        channel.port1().post_message(&JsValue::NULL)
    }
}

fn marker(turn: Rc<Turn>) -> Result<(MessageChannel, Listening), JsValue> {
    let channel = MessageChannel::new()?;
    let listening = Listening::new(&channel.port2(), "message", move |_: Event| {
        turn.began.set(None);
        if let Some(waker) = turn.waker.take() {
            waker.wake();
        }
    });
    channel.port2().start();
    Ok((channel, listening))
}

impl Drop for Turns {
    fn drop(&mut self) {
        if let Some((channel, _)) = &self.marker {
            channel.port1().close();
        }
    }
}
