//! The traits that `#[signals(remote)]` implements.

use super::{backlog::InitialStates, entry::Entry, exporter::Exporter};
use crate::{Error, Fault, answerer::NoAnswerer, receiver::Receiver};

/// A struct that a link can export. `#[signals(remote)]` implements it.
///
/// A struct with calls implements it for each answerer `A`, which is a type that has the struct's
/// generated trait.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be exported",
    note = "add the option `remote` to its `#[signals(..)]`"
)]
pub trait Remote<A = NoAnswerer> {
    /// Disconnects the link's listeners when dropped.
    #[doc(hidden)]
    type Connections;

    #[doc(hidden)]
    fn __entries() -> Vec<Entry>;

    #[doc(hidden)]
    fn __export(&self, exporter: &mut Exporter<'_>) -> Result<Self::Connections, Fault>;
}

/// A struct with calls, which an `A` answers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no calls to answer",
    note = "export it without an answerer, or declare a `call` in its `#[signals(remote, ..)]`"
)]
pub trait RemoteWith<A>: Remote<A> {
    /// The boxed answerer of the struct's flavour.
    type Answerer;

    /// Boxes the answerer.
    fn __answerer(answerer: A) -> Self::Answerer;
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
