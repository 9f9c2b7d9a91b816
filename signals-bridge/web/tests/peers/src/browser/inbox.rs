//! An inbox on a target where Rust has no clock.

use std::time::Duration;

use js_sys::Reflect;
use signals_runtime::{Emitter, Inbox};
use wasm_bindgen::prelude::wasm_bindgen;

/// Numbers that go through an inbox.
#[wasm_bindgen]
pub struct Numbers {
    emitter: Emitter<fn(&u32)>,
    inbox: Inbox<Vec<u32>>,
}

fn global_time() -> Duration {
    let time = Reflect::get(&js_sys::global(), &"time".into()).expect("the page has a time");
    Duration::from_millis(time.as_f64().expect("the time is a number") as u64)
}

#[wasm_bindgen]
impl Numbers {
    /// The clock, if it has one, is the global `time` in milliseconds. A `wait` debounces.
    #[wasm_bindgen(constructor)]
    pub fn new(has_clock: bool, wait: Option<u32>) -> Self {
        let inbox = if has_clock { Inbox::with_clock(global_time) } else { Inbox::new() };
        let emitter = Emitter::<fn(&u32)>::new();
        let push = |seen: &mut Vec<u32>, number| seen.push(number);
        match wait.map(|wait| Duration::from_millis(wait.into())) {
            Some(wait) => emitter.signal().connect_debounced(&inbox, wait, push),
            None => emitter.signal().connect_queued(&inbox, push),
        };
        Self { emitter, inbox }
    }

    pub fn emit(&self, number: u32) {
        self.emitter.emit(&number);
    }

    pub fn next_due(&self) -> Option<u32> {
        self.inbox.next_due().map(|time| time.as_millis() as u32)
    }

    pub fn drain(&self) -> Vec<u32> {
        let mut seen = Vec::new();
        self.inbox.drain(&mut seen);
        seen
    }
}
