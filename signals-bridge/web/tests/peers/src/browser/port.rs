use std::future::poll_fn;

use signals_bridge::{
    Error, Port as _, Secret,
    port::{SharedWorkerScope, WebPort},
};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};
use web_sys::{MessagePort, WebSocket, Worker};

#[wasm_bindgen]
pub struct Port(pub(super) WebPort);

#[wasm_bindgen]
impl Port {
    pub fn worker(url: &str) -> Result<Port, JsError> {
        Ok(Self(WebPort::worker(url)?))
    }

    pub fn worker_scope() -> Result<Port, JsError> {
        Ok(Self(WebPort::worker_scope()?))
    }

    pub fn shared_worker(url: &str) -> Result<Port, JsError> {
        Ok(Self(WebPort::shared_worker(url)?))
    }

    pub fn broadcast_channel(name: &str) -> Result<Port, JsError> {
        Ok(Self(WebPort::broadcast_channel(name)?))
    }

    pub fn websocket(url: &str) -> Result<Port, JsError> {
        Ok(Self(WebPort::websocket(url)?))
    }

    pub fn from_worker(worker: Worker) -> Port {
        Self(worker.into())
    }

    pub fn from_message_port(port: MessagePort) -> Port {
        Self(port.into())
    }

    pub fn from_websocket(socket: WebSocket) -> Port {
        Self(socket.into())
    }

    /// The bytes sent and received.
    pub fn progress(&self) -> Vec<f64> {
        let progress = self.0.progress();
        vec![progress.sent as f64, progress.received as f64]
    }

    pub async fn abort(&mut self, cause: &str, text: String) {
        let cause = match cause {
            "refused" => Error::Refused(text),
            "overflow" => Error::overflow("a queue", 1),
            _ => Error::Usage(text),
        };
        poll_fn(|cx| self.0.poll_abort(cx, &cause)).await;
    }

    pub async fn present(&mut self, secret: &str) -> Result<(), JsError> {
        Ok(Secret::new(secret)?.present(&mut self.0, &super::limits(&JsValue::NULL)).await?)
    }
}

#[wasm_bindgen]
pub struct Scope(SharedWorkerScope);

#[wasm_bindgen]
impl Scope {
    pub fn listen() -> Result<Scope, JsError> {
        Ok(Self(SharedWorkerScope::listen()?))
    }

    pub async fn accept(&mut self) -> Port {
        Port(self.0.accept().await)
    }
}
