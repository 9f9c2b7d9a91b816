use js_sys::Function;
use signals_bridge::{
    Link,
    port::{Redial, WebPort},
};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use super::{Log, limits};
use crate::structs::StatusMirror;

/// Mirrors a `Status` through any number of connections, until one is refused.
#[wasm_bindgen]
pub async fn follow(url: String, log: Function) -> Result<(), JsError> {
    let port = Redial::new(async move || WebPort::websocket(&url));
    let (mut link, log) = (Link::with_limits(port, limits(&JsValue::NULL)), Log(log));
    let faults = log.clone();
    link.on_fault(move |fault| faults.add("fault", fault));
    let status: StatusMirror = link.mirror().await?;
    status.level().connect_immediately(move |level, _| log.add("level", level));
    Ok(link.run().await?)
}
