//! Keeps a child's frame apart from text that the child printed without a line break.

use std::{env, process};

use serde::de::IgnoredAny;

/// A `ChildPort` sets this to its process id, to say that it skips blank lines. Other parents may
/// parse every line, and the id keeps a grandchild from taking the promise for its own parent's.
const PARENT: &str = "SIGNALS_BRIDGE_PARENT";

pub fn allow_blank_lines(command: &mut process::Command) {
    command.env(PARENT, process::id().to_string());
}

pub fn parent_allows_blank_lines() -> bool {
    let named = env::var(PARENT).ok().and_then(|id| id.parse::<u32>().ok());
    #[cfg(unix)]
    let named = named.filter(|id| *id == std::os::unix::process::parent_id());
    named.is_some()
}

/// Where the frame starts, in a line of unfinished text and a frame.
///
/// A log line that quotes a frame sets it off with a space, a colon, a quote or a colour. So only
/// one that runs straight on from a word, a sentence or a progress mark is taken.
pub fn frame_start(line: &[u8]) -> Option<usize> {
    if line.starts_with(b"{") {
        return None;
    }
    let start = memchr::memmem::find(line, b"{\"")?;
    let text = str::from_utf8(&line[..start]).ok()?;
    let runs_on = text.ends_with(|last: char| last.is_alphanumeric() || ".…!?%#*\r".contains(last));
    let is_frame = || serde_json::from_slice::<IgnoredAny>(&line[start..]).is_ok();
    (runs_on && !text.contains('\x1B') && is_frame()).then_some(start)
}
