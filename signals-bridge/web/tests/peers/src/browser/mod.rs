//! Links, channels, ports and an inbox as JavaScript classes.

mod channel;
mod inbox;
mod link;
mod port;
mod redial;

use std::{fmt::Display, time::Duration};

use js_sys::{Function, Reflect};
use signals_bridge::Limits;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

/// Calls a JavaScript function with a kind and a text.
#[derive(Clone)]
struct Log(Function);

impl Log {
    fn add(&self, kind: &str, text: impl Display) {
        self.0.call2(&JsValue::NULL, &kind.into(), &text.to_string().into()).expect("it logs");
    }
}

/// Reads an object's fields of the same names, with timeouts in milliseconds. Unless a test is
/// about a timeout, that timeout is too long for a loaded machine to reach.
fn limits(options: &JsValue) -> Limits {
    let number = |name: &str| Reflect::get(options, &name.into()).ok()?.as_f64();
    let size = |name, default| number(name).map_or(default, |size| size as usize);
    let time = |name| Duration::from_millis(number(name).unwrap_or(600_000.0) as u64);
    let mut limits = Limits::default();
    limits.max_frame_bytes = size("max_frame_bytes", limits.max_frame_bytes);
    limits.max_queued_bytes = size("max_queued_bytes", limits.max_queued_bytes);
    limits.handshake_timeout = time("handshake_timeout");
    limits.stall_timeout = time("stall_timeout");
    limits.request_timeout = time("request_timeout");
    limits.buffer_timeout = time("buffer_timeout");
    limits.close_timeout = time("close_timeout");
    limits
}
