//! Frames as the `data` of messages: objects for a link, and text for all else.

use js_sys::{JSON, JsString, Reflect};
use wasm_bindgen::{JsCast, JsValue};

use super::objects;
use crate::{
    Fault, Limits,
    port::{Frame, FrameKind},
    wire::posted,
};

/// The text of the frame in a message, which may have either form.
pub fn read(data: &JsValue, limits: &Limits) -> Result<String, Fault> {
    let Some(string) = data.dyn_ref::<JsString>() else { return objects::to_text(data, limits) };
    // No string has fewer UTF-8 bytes than UTF-16 units, so this refuses it uncopied.
    if string.length() as usize > limits.max_frame_bytes {
        return Err(Fault::TooLarge { limit: limits.max_frame_bytes });
    }
    let text = String::from(string);
    if text.contains(char::REPLACEMENT_CHARACTER) && !string.is_valid_utf16() {
        return Err(Fault::malformed("its text has half of a surrogate pair"));
    }
    Ok(text)
}

/// What to give `postMessage` for a frame.
pub fn write(frame: Frame<'_>) -> Result<JsValue, JsValue> {
    if frame.kind != FrameKind::Actor {
        return Ok(frame.text.into());
    }
    let object = JSON::parse(frame.text)?;
    // An object forgets that 1.0 is a float, and the order of numeric keys. A Rust peer can tell.
    if JSON::stringify(&object)? != frame.text
        && let Some(exact) = posted::missing_exact(frame.text)
    {
        Reflect::set(&object, &posted::EXACT.into(), &exact.into())?;
    }
    Ok(object)
}
