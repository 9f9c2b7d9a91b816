//! The traits that `#[signals(remote)]` implements.

use super::{Call, Exporter, InitialStates};
use crate::{Error, Fault};

/// A struct that a link can export. `#[signals(remote)]` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be exported",
    note = "add the option `remote` to its `#[signals(..)]`"
)]
pub trait Remote {
    /// Disconnects the link's listeners when dropped.
    #[doc(hidden)]
    type Connections;

    #[doc(hidden)]
    fn __entries() -> Vec<Entry>;

    #[doc(hidden)]
    fn __export(&self, exporter: &mut Exporter<'_>) -> Result<Self::Connections, Fault>;
}

/// The far view of a [`Remote`] struct, with its accessors and no way to emit.
/// `#[signals(remote)]` generates one for `Button` as `ButtonMirror`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a mirror",
    note = "`#[signals(remote)]` on a struct `Button` generates the mirror `ButtonMirror`"
)]
pub trait Mirror: Receiver + Clone {
    #[doc(hidden)]
    fn __entries() -> Vec<Entry>;

    #[doc(hidden)]
    fn __new(states: &mut InitialStates<'_>) -> Result<Self, Error>;
}

/// The link's side of a mirror. Only this crate can make the arguments, so observers cannot emit.
pub trait Receiver {
    /// Reads the call's arguments, and emits them.
    fn __receive(&self, call: &mut Call<'_>) -> Result<(), Fault>;

    /// Closes every signal and state, as dropping the owner would.
    fn __end(&self, proof: Ending);
}

/// Proof that the link itself ends a mirror.
#[derive(Debug)]
pub struct Ending(pub(super) ());

/// One signal or state, as the handshake describes it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) name: &'static str,
    pub(super) shape: String,
    pub(super) is_state: bool,
}

impl Entry {
    /// A signal without replies.
    pub fn signal(name: &'static str, arguments: &[String]) -> Self {
        Self { name, shape: format!("({})", arguments.join(", ")), is_state: false }
    }

    /// A state.
    pub fn state(name: &'static str, value: &str) -> Self {
        Self { name, shape: format!("state {value}"), is_state: true }
    }

    /// Makes it a request that gathers all replies.
    #[must_use]
    pub fn replying(self, reply: &str) -> Self {
        Self { shape: format!("{} -> {reply}", self.shape), ..self }
    }

    /// Makes it a request that stops at the first `Break`.
    #[must_use]
    pub fn breaking(self, reply: &str) -> Self {
        self.replying(&format!("break {reply}"))
    }
}
