//! The end of the `Debug` text of all that can be muted.

use std::fmt;

/// Ends a struct's text, after `muted: true` if that holds.
pub(crate) fn finish_debug(text: &mut fmt::DebugStruct<'_, '_>, is_muted: bool) -> fmt::Result {
    if is_muted {
        text.field("muted", &true);
    }
    text.finish()
}
