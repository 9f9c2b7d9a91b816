//! The channel protocol's frames.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::{json, value::RawValue};

use crate::{
    Fault, Limits,
    random::random_bits,
    session::Tag,
    wire::{Encoder, Extra, VERSION, quoted},
};

/// Every field that any frame may have.
#[derive(Deserialize)]
pub struct Fields<'a> {
    #[serde(borrow, rename = "type")]
    pub kind: Cow<'a, str>,
    #[serde(borrow)]
    pub name: Option<&'a RawValue>,
    #[serde(borrow)]
    pub data: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub exact: Extra<'a>,
    #[serde(default, rename = "bridgeVersion")]
    pub version: Extra<'a>,
    pub source: Option<String>,
    pub target: Option<String>,
}

/// Makes the frames of one channel.
pub struct Frames {
    pub id: String,
    /// Ends every frame.
    tail: String,
}

impl Frames {
    pub fn new(id: String) -> Self {
        Self { tail: format!(r#","source":{}}}"#, quoted(&id)), id }
    }

    pub fn start(&self) -> (Tag, String) {
        (Tag::Presence, format!(r#"{{"type":"startEvent","bridgeVersion":{VERSION}{}"#, self.tail))
    }

    pub fn close(&self) -> (Tag, String) {
        (Tag::Presence, format!(r#"{{"type":"closeEvent"{}"#, self.tail))
    }

    pub fn list(&self, names: Box<[String]>) -> (Tag, String) {
        let frame = format!(r#"{{"type":"subscribeEvent","name":{}{}"#, json!(names), self.tail);
        (Tag::Subscribe(names), frame)
    }

    pub fn change(&self, name: &str, listens: bool) -> (Tag, String) {
        let names = Box::new([name.to_owned()]);
        let (tag, kind) = match listens {
            true => (Tag::Subscribe(names), "subscribeEvent"),
            false => (Tag::Unsubscribe(names), "unsubscribeEvent"),
        };
        (tag, format!(r#"{{"type":"{kind}","name":{}{}"#, quoted(name), self.tail))
    }

    pub fn event<T: Serialize + ?Sized>(
        &self,
        name: &str,
        target: Option<&str>,
        data: &T,
        limits: &Limits,
    ) -> Result<Vec<u8>, Fault> {
        const DATA: &str = r#","data":"#;
        let target = target.map(|id| format!(r#","target":{}"#, quoted(id))).unwrap_or_default();
        let head = format!(r#"{{"type":"dataEvent","name":{}{target}{DATA}"#, quoted(name));
        let mut encoder = Encoder::new(&head);
        encoder.value(data).map_err(|cause| Fault::unsendable(name, cause))?;
        if encoder.payload() == b"null" {
            encoder = Encoder::new(&head[..head.len() - DATA.len()]);
        }
        let frame = encoder.finish(&self.tail, limits);
        frame.map(<[u8]>::to_vec).map_err(|cause| Fault::unsendable(name, cause))
    }
}

/// An id that no other channel will have. It is no secret.
pub fn random_id() -> String {
    format!("{:016x}{:016x}", random_bits(), random_bits())
}
