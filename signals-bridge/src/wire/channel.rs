//! The channel protocol's frames.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Encoder, Extra, VERSION, quoted, quoted_list};
use crate::{Error, Fault, Limits};

/// A frame's `type`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Start,
    Subscribe,
    Unsubscribe,
    Data,
    Close,
}

/// Every field that any frame may have.
#[derive(Deserialize)]
pub struct Fields<'a> {
    #[serde(borrow, rename = "type")]
    kind: Cow<'a, str>,
    #[serde(borrow)]
    name: Option<&'a RawValue>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
    #[serde(borrow, default)]
    exact: Extra<'a>,
    #[serde(default, rename = "bridgeVersion")]
    version: Extra<'a>,
    pub source: Option<String>,
    pub target: Option<String>,
}

impl Fields<'_> {
    pub fn kind(&self) -> Result<Kind, Fault> {
        Ok(match &*self.kind {
            "startEvent" => Kind::Start,
            "subscribeEvent" => Kind::Subscribe,
            "unsubscribeEvent" => Kind::Unsubscribe,
            "dataEvent" => Kind::Data,
            "closeEvent" => Kind::Close,
            kind => return Err(Fault::malformed(format_args!("unknown `type` `{kind}`"))),
        })
    }

    /// Whether the sender of a start knows more than the plain frames.
    pub fn check_version(&self) -> Result<bool, Error> {
        super::check_version(self.version)
    }

    /// Whether `name` is an array, as in the answer to a start.
    pub fn is_list(&self) -> bool {
        self.raw_name().starts_with('[')
    }

    pub fn names(&self, limits: &Limits) -> Result<Vec<String>, Fault> {
        super::names(self.raw_name(), limits).map_err(|cause| self.bad_name(cause))
    }

    pub fn name(&self) -> Result<String, Fault> {
        serde_json::from_str(self.raw_name()).map_err(|error| self.bad_name(super::cause(&error)))
    }

    /// The JSON text of an event's data.
    pub fn data(&self, limits: &Limits) -> Result<Cow<'_, str>, Fault> {
        let data = self.data.map(RawValue::get);
        Ok(super::payload(data, self.exact, limits)?.unwrap_or("null".into()))
    }

    fn raw_name(&self) -> &str {
        self.name.map_or("null", RawValue::get)
    }

    fn bad_name(&self, cause: String) -> Fault {
        Fault::malformed(format_args!("`name` of `{}`: {cause}", self.kind))
    }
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

    pub fn start(&self) -> String {
        format!(r#"{{"type":"startEvent","bridgeVersion":{VERSION}{}"#, self.tail)
    }

    pub fn close(&self) -> String {
        format!(r#"{{"type":"closeEvent"{}"#, self.tail)
    }

    pub fn list(&self, names: &[String]) -> String {
        format!(r#"{{"type":"subscribeEvent","name":{}{}"#, quoted_list(names), self.tail)
    }

    pub fn subscribe(&self, name: &str) -> String {
        format!(r#"{{"type":"subscribeEvent","name":{}{}"#, quoted(name), self.tail)
    }

    pub fn unsubscribe(&self, name: &str) -> String {
        format!(r#"{{"type":"unsubscribeEvent","name":{}{}"#, quoted(name), self.tail)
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
        let mut encoder = Encoder::new(&[&head]);
        encoder.value(data).map_err(|cause| Fault::unsendable(name, cause))?;
        if encoder.payload() == b"null" {
            encoder = Encoder::new(&[&head[..head.len() - DATA.len()]]);
        }
        let frame = encoder.finish(&[&self.tail], limits);
        frame.map(<[u8]>::to_vec).map_err(|cause| Fault::unsendable(name, cause))
    }
}
