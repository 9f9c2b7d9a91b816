//! The frames that open, carry and end a link's instances.

use super::{link::with_splices, quoted, quoted_list};

/// The `signal` of a request for an instance.
pub const OPEN: &str = "sigopen";

/// Asks for an instance, and for splices of these lists.
pub fn open(request: u64, name: &str, lists: &[&str]) -> String {
    let name = quoted(name);
    with_splices(format!(r#"{{"signal":"{OPEN}","args":[{name}],"request":{request}}}"#), lists)
}

/// The answer to it, from each of the instance's names and its shape. Without shapes it names the
/// states, so that a mirror which has no declaration knows what values to wait for.
pub fn offer<'a>(
    request: u64,
    entries: impl Iterator<Item = (&'a str, &'a str)>,
    states: impl Iterator<Item = &'a str>,
    has_shapes: bool,
) -> String {
    let (names, shapes): (Vec<_>, Vec<_>) = entries.unzip();
    let names = quoted_list(names);
    let (key, list) =
        if has_shapes { ("shapes", quoted_list(shapes)) } else { ("states", quoted_list(states)) };
    format!(r#"{{"link":"reply","request":{request},"args":{names},"{key}":{list}}}"#)
}

/// What ends each frame of an instance.
pub fn tail(name: &str) -> String {
    format!(r#","instance":{}}}"#, quoted(name))
}

pub fn gone(name: &str) -> String {
    format!(r#"{{"link":"gone"{}"#, tail(name))
}

pub fn close(name: &str) -> String {
    format!(r#"{{"link":"close"{}"#, tail(name))
}
