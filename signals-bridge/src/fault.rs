use std::{
    collections::VecDeque,
    fmt::{self, Display},
};

use crate::Error;

/// Something that was skipped while the link or channel lived on.
///
/// Faults go to the `on_fault` handler, or else to standard error or the browser's console. Text
/// that came from a peer is shortened, and its control characters are escaped.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// Input that is not a frame, such as a log line.
    #[error("skipped a malformed frame: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong with it.
        cause: String,
    },
    /// A frame over the size limit, in either direction.
    #[error("skipped a frame of more than {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// The limit in bytes.
        limit: usize,
    },
    /// A frame nested deeper than the limit.
    #[error("skipped a frame nested more than {limit} deep")]
    #[non_exhaustive]
    TooDeep {
        /// The limit in levels.
        limit: usize,
    },
    /// An emit of a signal that the peer never announced.
    #[error("skipped the unknown signal `{name}`")]
    #[non_exhaustive]
    UnknownSignal {
        /// The name in the frame.
        name: String,
    },
    /// An argument that is missing, extra or of the wrong type.
    #[error("skipped `{name}`: argument {position}: {cause}")]
    #[non_exhaustive]
    WrongArgument {
        /// The signal or event.
        name: String,
        /// Which argument, from 1. An event's data is its argument 1.
        position: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// A local emit that cannot travel unchanged, such as one with a NaN.
    #[error("did not send `{name}`: {cause}")]
    #[non_exhaustive]
    Unsendable {
        /// The signal or event.
        name: String,
        /// What stopped it.
        cause: String,
    },
    /// A peer's call that is unknown, is one too many, or whose answer panicked.
    #[error("the call `{name}` failed: {cause}")]
    #[non_exhaustive]
    CallFailed {
        /// The call.
        name: String,
        /// Why it has no answer.
        cause: String,
    },
    /// No peer subscribed to an event in time.
    #[error("dropped the event `{name}`: no peer subscribed in time")]
    #[non_exhaustive]
    Expired {
        /// The event.
        name: String,
    },
    /// An event that waited for a subscriber gave way to a newer one.
    #[error("dropped the event `{name}`: the buffer is full")]
    #[non_exhaustive]
    BufferFull {
        /// The event.
        name: String,
    },
    /// Emits caused more faults than could be kept until the channel next ran.
    #[error("dropped {count} more events, whose faults were too many to keep")]
    #[non_exhaustive]
    Unreported {
        /// How many.
        count: u64,
    },
    /// A peer asked for more subscriptions than a port may have.
    #[error("ignored a subscription: the port already has {limit}")]
    #[non_exhaustive]
    TooManySubscriptions {
        /// The limit.
        limit: usize,
    },
    /// The transport lost frames.
    #[error("lost {} frames on the way", missed.map_or("some".into(), |count| count.to_string()))]
    #[non_exhaustive]
    Gap {
        /// How many, if the transport can tell.
        missed: Option<u64>,
    },
    /// One port of a channel or server failed, or a transport had trouble that it survived.
    #[error("{0}")]
    Port(Error),
}

impl Fault {
    /// A [`Malformed`](Self::Malformed) whose cause is shortened and safe to print.
    pub fn malformed(cause: impl Display) -> Self {
        Self::Malformed { cause: printable(cause) }
    }

    /// A [`TooLarge`](Self::TooLarge).
    pub fn too_large(limit: usize) -> Self {
        Self::TooLarge { limit }
    }

    /// A [`TooDeep`](Self::TooDeep).
    pub fn too_deep(limit: usize) -> Self {
        Self::TooDeep { limit }
    }

    /// A [`Gap`](Self::Gap).
    pub fn gap(missed: Option<u64>) -> Self {
        Self::Gap { missed }
    }

    pub(crate) fn wrong_argument(name: &str, position: usize, cause: impl Display) -> Self {
        Self::WrongArgument { name: printable(name), position, cause: printable(cause) }
    }

    pub(crate) fn call_failed(name: &str, cause: impl Display) -> Self {
        Self::CallFailed { name: printable(name), cause: printable(cause) }
    }

    /// An [`Unsendable`](Self::Unsendable) whose texts are shortened and safe to print.
    pub fn unsendable(name: &str, cause: impl Display) -> Self {
        Self::Unsendable { name: printable(name), cause: printable(cause) }
    }

    /// What becomes of a fault when the application has set no handler.
    pub(crate) fn print(&self) {
        warn(&format!("signals-bridge: {self}"));
    }
}

#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
fn warn(line: &str) {
    use std::io::Write;
    // `eprintln!` would panic if standard error is closed.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// In a browser, standard error leads nowhere.
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
fn warn(line: &str) {
    use js_sys::{Function, Reflect};
    let _ = Reflect::get(&js_sys::global(), &"console".into()).and_then(|console| {
        Function::from(Reflect::get(&console, &"warn".into())?).call1(&console, &line.into())
    });
}

/// Shortens a peer's text, and keeps it from driving a terminal or forging a log line.
pub(crate) fn printable(text: impl Display) -> String {
    let mut shown = String::new();
    for character in shortened(text, 120).chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The first and last `kept` characters of `text`, which is never held whole. serde puts what it
/// expected last, after the offending value.
pub(crate) fn shortened(text: impl Display, kept: usize) -> String {
    let mut ends = Ends { kept, head: Vec::new(), tail: VecDeque::new() };
    // `Ends` takes everything, and a `Display` that fails has still said what it could.
    let _ = fmt::write(&mut ends, format_args!("{text}"));
    if ends.tail.len() > kept {
        ends.tail[0] = '…';
    }
    ends.head.into_iter().chain(ends.tail).collect()
}

struct Ends {
    kept: usize,
    head: Vec<char>,
    /// It has one character more than is kept if any were left out.
    tail: VecDeque<char>,
}

impl fmt::Write for Ends {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let mut characters = piece.chars();
        self.head.extend(characters.by_ref().take(self.kept - self.head.len()));
        let rest = characters.as_str();
        let start = rest.char_indices().nth_back(self.kept).map_or(0, |(start, _)| start);
        self.tail.extend(rest[start..].chars());
        self.tail.drain(..self.tail.len().saturating_sub(self.kept + 1));
        Ok(())
    }
}
