//! What a port with a size limit of its own needs to know of a frame.

use serde::Deserialize;

/// A state's value that could be sent must fit again in a handshake, so the field that a handshake
/// adds does not count.
pub fn counted_length(frame: &str) -> usize {
    frame.strip_suffix(r#","current":true}"#).map_or(frame.len(), |rest| rest.len() + 1)
}

/// The name by which a fault can refer to the frame.
pub fn name(frame: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Named {
        #[serde(alias = "signal", alias = "link")]
        name: String,
    }

    serde_json::from_str(frame).ok().map(|Named { name }| name)
}
