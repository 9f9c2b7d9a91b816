//! The browser's events and exceptions, in Rust's terms.

use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{Event, EventTarget};

use crate::{Error, fault::printable};

/// An event listener that is removed when this is dropped.
pub struct Listening {
    target: EventTarget,
    name: &'static str,
    listener: Closure<dyn Fn(Event)>,
}

impl Listening {
    /// `E` is the interface that events of this name have.
    pub fn new<E: JsCast>(
        target: &EventTarget,
        name: &'static str,
        listener: impl Fn(E) + 'static,
    ) -> Self {
        let listener: Box<dyn Fn(Event)> = Box::new(move |event| listener(event.unchecked_into()));
        let listener = Closure::wrap(listener);
        // Neither this nor the removal throws when given a function.
        let _ = target.add_event_listener_with_callback(name, listener.as_ref().unchecked_ref());
        Self { target: target.clone(), name, listener }
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        let listener = self.listener.as_ref().unchecked_ref();
        let _ = self.target.remove_event_listener_with_callback(self.name, listener);
    }
}

/// What a browser API threw.
pub fn thrown(exception: JsValue) -> Error {
    let message = exception.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
    Error::port(printable(message.as_deref().unwrap_or("the browser threw an exception")))
}
