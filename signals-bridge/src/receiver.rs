//! A mirror as a link holds it. It is apart from `link/` because the flavours box it.

use crate::{Fault, wire::Call};

/// The link's side of a mirror. Only this crate can make the arguments, so observers cannot emit.
pub trait Receiver {
    /// Reads the call's arguments, and emits them.
    fn __receive(&self, call: &mut Call<'_>) -> Result<(), Fault>;

    /// Closes every signal and state, as dropping the owner would.
    fn __end(&self, proof: Ending);

    /// Gives an optional state its default, as the owner no longer has it.
    fn __reset(&self, _name: &str, _proof: Ending) {}
}

/// Proof that the link itself ends a mirror, or resets a state.
#[derive(Debug)]
pub struct Ending(pub(crate) ());
