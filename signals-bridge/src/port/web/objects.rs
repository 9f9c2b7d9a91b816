//! Writes a posted object as JSON text, or refuses it.
//!
//! `JSON.stringify` would turn a NaN into `null`, a `Map` into `{}` and 2^60 into another integer,
//! and has no bound on what it writes.

use js_sys::{Array, ArrayBuffer, BigInt, JSON, JsString, Number, Object, Reflect};
use wasm_bindgen::{JsCast, JsValue};

use crate::{
    Fault, Limits,
    wire::posted::{EXACT, Payload},
};

/// As deep as serde_json reads. It bounds our recursion whatever the limits say.
const MAX_DEPTH: usize = 128;

pub fn to_text(frame: &JsValue, limits: &Limits) -> Result<String, Fault> {
    if !is_plain_object(frame) {
        return Err(Fault::malformed(format_args!("{} is not a frame", describe(frame))));
    }
    let mut writer = Writer {
        text: String::from("{"),
        max_bytes: limits.max_frame_bytes,
        max_depth: limits.max_depth.min(MAX_DEPTH),
        position: 1,
    };
    let has_exact = field(frame, EXACT).is_string();
    for (key, value) in fields(frame) {
        // A long key is not copied just to be compared.
        let payload = (key.length() <= 64).then(|| Payload::of(&String::from(&key))).flatten();
        if payload.is_some() && has_exact {
            continue;
        }
        let start = writer.text.len();
        match (writer.field(&key, &value, 1), payload) {
            (Ok(()), _) => {}
            (Err(Refusal::Bound(fault)), _) => return Err(fault),
            // Unknown fields are ignored, whatever they hold.
            (Err(Refusal::Value(_)), None) => writer.text.truncate(start),
            (Err(Refusal::Value(what)), Some(payload)) => {
                let name = field(frame, payload.named_by).as_string();
                let position = if payload.is_list { writer.position } else { 1 };
                let cause = format_args!("{what} has no JSON form");
                return Err(Fault::wrong_argument(&name.unwrap_or_default(), position, cause));
            }
        }
    }
    writer.text.push('}');
    Ok(writer.text)
}

enum Refusal {
    Bound(Fault),
    /// Names the value that JSON cannot hold.
    Value(String),
}

struct Writer {
    text: String,
    max_bytes: usize,
    max_depth: usize,
    /// Which element of one of the frame's own arrays is being written, from 1.
    position: usize,
}

impl Writer {
    /// `depth` counts the arrays and objects around `value`.
    fn value(&mut self, value: &JsValue, depth: usize) -> Result<(), Refusal> {
        if let Some(number) = value.as_f64() {
            self.number(number)
        } else if let Some(string) = value.dyn_ref::<JsString>() {
            self.string(string)
        } else if let Some(truth) = value.as_bool() {
            self.push(if truth { "true" } else { "false" })
        } else if value.is_null() || value.is_undefined() {
            self.push("null")
        } else if let Some(Ok(digits)) = value.dyn_ref::<BigInt>().map(|big| big.to_string(10)) {
            self.reserve(digits.length() as usize)?;
            self.push(&String::from(digits))
        } else if let Some(length) = list_length(value) {
            self.open("[", depth)?;
            for index in 0..length {
                if depth == 1 {
                    self.position = index as usize + 1;
                }
                self.separate()?;
                self.value(&Reflect::get_u32(value, index).unwrap_or_default(), depth + 1)?;
            }
            self.push("]")
        } else if is_plain_object(value) {
            self.open("{", depth)?;
            fields(value).try_for_each(|(key, value)| self.field(&key, &value, depth + 1))?;
            self.push("}")
        } else {
            Err(Refusal::Value(describe(value)))
        }
    }

    fn field(&mut self, key: &JsString, value: &JsValue, depth: usize) -> Result<(), Refusal> {
        self.separate()?;
        self.string(key)?;
        self.push(":")?;
        self.value(value, depth)
    }

    /// A whole number past the safe range may have been rounded already, so it stays a float,
    /// which no integer argument takes.
    fn number(&mut self, number: f64) -> Result<(), Refusal> {
        if number.fract() == 0.0 && number.abs() <= Number::MAX_SAFE_INTEGER {
            return self.push(&(number as i64).to_string());
        }
        match serde_json::Number::from_f64(number) {
            Some(float) => self.push(&float.to_string()),
            None if number.is_nan() => Err(Refusal::Value("NaN".into())),
            None => Err(Refusal::Value("an infinite number".into())),
        }
    }

    /// Quoted by the browser, which escapes half a surrogate pair where a copy would replace it.
    fn string(&mut self, string: &JsString) -> Result<(), Refusal> {
        self.reserve(string.length() as usize)?;
        let quoted = JSON::stringify(string).map_err(|_| self.too_large())?;
        self.push(&String::from(quoted))
    }

    /// A cycle ends here too.
    fn open(&mut self, bracket: &str, depth: usize) -> Result<(), Refusal> {
        if depth >= self.max_depth {
            return Err(Refusal::Bound(Fault::TooDeep { limit: self.max_depth }));
        }
        self.push(bracket)
    }

    fn separate(&mut self) -> Result<(), Refusal> {
        if self.text.ends_with(['[', '{']) { Ok(()) } else { self.push(",") }
    }

    fn push(&mut self, text: &str) -> Result<(), Refusal> {
        self.reserve(text.len())?;
        self.text.push_str(text);
        Ok(())
    }

    fn reserve(&self, bytes: usize) -> Result<(), Refusal> {
        let fits = self.text.len().saturating_add(bytes) <= self.max_bytes;
        if fits { Ok(()) } else { Err(self.too_large()) }
    }

    fn too_large(&self) -> Refusal {
        Refusal::Bound(Fault::TooLarge { limit: self.max_bytes })
    }
}

fn field(object: &JsValue, key: &str) -> JsValue {
    Reflect::get(object, &key.into()).unwrap_or_default()
}

/// As in JSON, a field that is `undefined` is absent.
fn fields(object: &JsValue) -> impl Iterator<Item = (JsString, JsValue)> {
    let keys = Object::keys(object.unchecked_ref::<Object>()).into_iter();
    keys.filter_map(|key| {
        let value = Reflect::get(object, &key).ok().filter(|value| !value.is_undefined())?;
        Some((key.unchecked_into(), value))
    })
}

/// The length of an array or a typed array.
fn list_length(value: &JsValue) -> Option<u32> {
    let is_list = Array::is_array(value) || ArrayBuffer::is_view(value);
    is_list.then(|| field(value, "length").as_f64())?.map(|length| length as u32)
}

/// A message's objects are made afresh by the browser, so only built-in types have a class.
fn is_plain_object(value: &JsValue) -> bool {
    prototype(value).is_some_and(|first| prototype(&first).is_none())
}

fn prototype(value: &JsValue) -> Option<JsValue> {
    let prototype = value.is_object().then(|| Reflect::get_prototype_of(value))?.ok()?;
    Some(JsValue::from(prototype)).filter(|prototype| !prototype.is_null())
}

fn describe(value: &JsValue) -> String {
    if value.is_null() {
        return "`null`".into();
    }
    let class = prototype(value).map(|prototype| field(&field(&prototype, "constructor"), "name"));
    let name = class.unwrap_or_else(|| value.js_typeof()).as_string();
    format!("a value of type `{}`", name.unwrap_or_default())
}
