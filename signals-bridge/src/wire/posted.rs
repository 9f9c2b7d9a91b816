//! The fields that matter when a frame travels as a JavaScript object and not as text.

use serde::Deserialize;
use serde_json::value::RawValue;

/// The field that holds a payload's own text. A reader that finds it needs no other payload.
pub const EXACT: &str = "exact";

/// A field that holds the application's values.
#[derive(Clone, Copy)]
pub struct Payload {
    /// The field that names the signal or event.
    pub named_by: &'static str,
    /// Whether it is a list of arguments, and not a single one.
    pub is_list: bool,
}

impl Payload {
    /// The payload that a frame's field of this name is, if any.
    pub fn of(field: &str) -> Option<Self> {
        match field {
            "args" => Some(Self { named_by: "signal", is_list: true }),
            "data" => Some(Self { named_by: "name", is_list: false }),
            _ => None,
        }
    }
}

/// What [`EXACT`] would hold for a link's frame, unless the frame has it already or has no payload.
pub fn missing_exact(frame: &str) -> Option<&str> {
    #[derive(Deserialize)]
    struct Fields<'a> {
        #[serde(borrow)]
        args: Option<&'a RawValue>,
        #[serde(borrow)]
        exact: Option<&'a RawValue>,
    }
    match serde_json::from_str(frame) {
        Ok(Fields { args: Some(args), exact: None }) => Some(args.get()),
        _ => None,
    }
}
