//! A SharedWorker's own side: one port for each tab that connects.

use std::{cell::RefCell, fmt, future::poll_fn, pin::Pin};

use futures_channel::mpsc;
use futures_core::Stream;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, MessagePort, SharedWorkerGlobalScope};

use super::{events::Listening, web_port::WebPort};
use crate::{Error, Fault};

/// Generous, as a restored session connects all its tabs at once.
const MAX_WAITING: usize = 1024;

/// Inside a SharedWorker, accepts the tabs that connect to it.
///
/// Make it before the first `await`: the browser discards a connection that finds no listener. Up
/// to 1,024 tabs may wait to be accepted, and further ones are refused.
pub struct SharedWorkerScope {
    /// Not yet started, so the browser keeps their messages.
    waiting: mpsc::Receiver<MessagePort>,
    _listening: Listening,
}

impl SharedWorkerScope {
    /// Starts to listen.
    ///
    /// # Errors
    /// If this is not a shared worker.
    ///
    /// # Panics
    /// Outside WebAssembly.
    pub fn listen() -> Result<Self, Error> {
        let Ok(scope) = js_sys::global().dyn_into::<SharedWorkerGlobalScope>() else {
            return Err(Error::Usage("`SharedWorkerScope` works only in a shared worker".into()));
        };
        let (sender, waiting) = mpsc::channel(MAX_WAITING - 1);
        let sender = RefCell::new(sender);
        let listening = Listening::new(&scope, "connect", move |event: MessageEvent| {
            let Ok(port) = event.ports().get(0).dyn_into::<MessagePort>() else { return };
            if let Err(refused) = sender.borrow_mut().try_send(port) {
                refused.into_inner().close();
                let what = "the tabs that wait to be accepted";
                Fault::Port(Error::overflow(what, MAX_WAITING)).print();
            }
        });
        Ok(Self { waiting, _listening: listening })
    }

    /// The port to the next tab. Dropping the future loses none.
    pub async fn accept(&mut self) -> WebPort {
        let next = poll_fn(|cx| Pin::new(&mut self.waiting).poll_next(cx)).await;
        next.expect("the listener holds the sender").into()
    }
}

impl fmt::Debug for SharedWorkerScope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SharedWorkerScope").finish_non_exhaustive()
    }
}
