//! One wasm module for both the page and its worker.

#![forbid(unsafe_code)]

mod chat;
mod dom;
mod page;
mod worker;

use wasm_bindgen::prelude::{JsError, wasm_bindgen};
use wasm_bindgen_futures::spawn_local;

/// Runs in each tab.
#[wasm_bindgen]
pub fn page() {
    console_error_panic_hook::set_once();
    spawn_local(async { dom::show_failure("status", page::run().await) });
    spawn_local(async { dom::show_failure("chat-status", chat::run().await) });
}

/// Runs in each tab's worker.
#[wasm_bindgen]
pub async fn worker() -> Result<(), JsError> {
    console_error_panic_hook::set_once();
    Ok(worker::run().await?)
}
