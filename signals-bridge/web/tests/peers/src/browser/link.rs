use std::cell::Cell;

use js_sys::{Function, Reflect};
use signals_bridge::{Error, Link, LinkHandle, port::WebPort};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use super::{Log, limits, port::Port};
use crate::structs::{
    Controls, ControlsMirror, Counter, CounterMirror, Status, StatusMirror, Values, ValuesMirror,
};

/// One of each struct, which any number of links may export.
#[wasm_bindgen]
#[derive(Default)]
pub struct Owner {
    counter: Counter,
    controls: Controls,
    values: Values,
    status: Status,
}

#[wasm_bindgen]
impl Owner {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub async fn count(&self, end: u32, link: &Peer) -> Result<(), JsError> {
        Ok(self.counter.count(end, &link.handle).await?)
    }

    pub fn stop_counting(&self) {
        self.counter.cancel();
    }

    pub fn start(&self, end: u32) {
        self.controls.start(end);
    }

    pub fn cancel(&self) {
        self.controls.cancel();
    }

    pub fn send(&self, name: &str, text: &str) {
        self.values.send(name, text);
    }

    pub fn set_level(&self, level: u32) {
        self.status.set_level(level);
    }

    pub async fn question(&self, link: &Peer, text: String) -> Result<String, JsError> {
        Ok(format!("{:?}", self.status.question(&link.handle, text).await?))
    }
}

/// A link that logs its faults, its mirrors' emits and its end.
#[wasm_bindgen]
pub struct Peer {
    link: Cell<Option<Link<WebPort>>>,
    handle: LinkHandle,
    log: Log,
}

#[wasm_bindgen]
impl Peer {
    #[wasm_bindgen(constructor)]
    pub fn new(port: Port, log: Function, options: &JsValue) -> Self {
        let (mut link, log) = (Link::with_limits(port.0, limits(options)), Log(log));
        if !Reflect::get(options, &"has_no_handler".into()).is_ok_and(|flag| flag.is_truthy()) {
            let faults = log.clone();
            link.on_fault(move |fault| faults.add("fault", fault));
        }
        Self { handle: link.handle(), link: Cell::new(Some(link)), log }
    }

    pub fn export(&self, owner: &Owner, name: &str) -> Result<(), JsError> {
        let mut link = self.take_link();
        match name {
            "Counter" => link.export(&owner.counter)?,
            "Controls" => link.export(&owner.controls)?,
            "Values" => link.export(&owner.values)?,
            "Status" => link.export(&owner.status)?,
            _ => panic!("there is no `{name}`"),
        }
        self.link.set(Some(link));
        Ok(())
    }

    /// A failure drops the link.
    pub async fn mirror(&self, name: &str) -> Result<(), JsError> {
        let mut link = self.take_link();
        mirror(&mut link, name, self.log.clone()).await?;
        self.link.set(Some(link));
        Ok(())
    }

    pub fn run(&self) {
        let (link, log) = (self.take_link(), self.log.clone());
        wasm_bindgen_futures::spawn_local(async move {
            match link.run().await {
                Ok(()) => log.add("ended", "cleanly"),
                Err(error) => log.add("ended", error),
            }
        });
    }

    pub fn close(&self) {
        self.handle.close();
    }

    fn take_link(&self) -> Link<WebPort> {
        self.link.take().expect("the link is in use, or has failed")
    }
}

async fn mirror(link: &mut Link<WebPort>, name: &str, log: Log) -> Result<(), Error> {
    macro_rules! log_each {
        ($mirror:ident: $($signal:ident as $format:literal),*) => {{$({
            let log = log.clone();
            $mirror.$signal().connect(move |value| log.add(stringify!($signal), format!($format, value)));
        })*}};
    }
    match name {
        "Counter" => {
            let counter: CounterMirror = link.mirror().await?;
            log_each!(counter: stepped as "{}", stopped as "{}");
        }
        "Controls" => {
            let controls: ControlsMirror = link.mirror().await?;
            log_each!(controls: started as "{}");
            controls.cancelled().connect(move || log.add("cancelled", ""));
        }
        "Values" => {
            let values: ValuesMirror = link.mirror().await?;
            log_each!(values: integer as "{}", float as "{:?}", text as "{}", value as "{}");
        }
        "Status" => {
            let status: StatusMirror = link.mirror().await?;
            log.add("level", status.level().get());
            status.level().connect(move |level, _| log.add("level", level));
            status.confirm().connect(|text| text == "yes?");
        }
        _ => panic!("there is no `{name}`"),
    }
    Ok(())
}
