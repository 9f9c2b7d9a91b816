use js_sys::Function;
use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, PortHandle};
use signals_runtime::Bus;
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use super::{Log, limits, port::Port};

#[derive(Serialize, Deserialize)]
struct Said {
    text: String,
}

/// A bus on a running channel with one port. It logs each `Said` and each fault.
#[wasm_bindgen]
pub struct Member {
    bus: Bus,
    channel: Channel,
    port: PortHandle,
}

#[wasm_bindgen]
impl Member {
    #[wasm_bindgen(constructor)]
    pub fn new(port: Port, log: Function, options: &JsValue) -> Result<Member, JsError> {
        let (bus, channel) = (Bus::new(), Channel::with_limits(limits(options)));
        let (events, faults) = (Log(log.clone()), Log(log));
        bus.on::<Said>(move |said, ()| events.add("said", &said.text));
        channel.on_fault(move |fault| faults.add("fault", fault));
        channel.share::<Said>(&bus)?;
        let port = channel.add_port(port.0);
        let running = channel.run();
        wasm_bindgen_futures::spawn_local(async { running.await.expect("nobody closes it") });
        Ok(Self { bus, channel, port })
    }

    pub fn id(&self) -> String {
        self.channel.id().into()
    }

    pub fn say(&self, text: String) {
        self.bus.emit(Said { text });
    }

    pub fn rejoin(&mut self, port: Port) {
        self.port = self.channel.add_port(port.0);
    }

    pub fn leave(&self) {
        self.port.remove();
    }
}
