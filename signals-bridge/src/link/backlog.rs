//! The frames that arrive before the link runs.

use std::collections::{BTreeMap, VecDeque};

use super::{caller::Caller, codec::Codec};
use crate::{
    Error, Fault, Limits,
    wire::{Call, link::Fields},
};

/// Frames kept for `run`, each with the signal that it names.
#[derive(Default)]
pub(super) struct Backlog {
    frames: VecDeque<(String, String)>,
    cost: usize,
}

impl Backlog {
    pub fn push(&mut self, signal: &str, frame: &str, limits: &Limits) -> Result<(), Error> {
        self.cost += signal.len() + frame.len() + size_of::<(String, String)>();
        if self.cost > limits.max_queued_bytes {
            let what = "the frames that arrived during the handshake (`max_queued_bytes`)";
            return Err(Error::overflow(what, limits.max_queued_bytes));
        }
        self.frames.push_back((signal.into(), frame.into()));
        Ok(())
    }

    pub fn position(&self, signal: &str) -> Option<usize> {
        self.frames.iter().position(|(name, _)| name == signal)
    }

    /// Removes the first frame of this signal.
    pub fn take(&mut self, signal: &str) -> Option<String> {
        self.frames.remove(self.position(signal)?).map(|(_, frame)| frame)
    }

    pub fn into_frames(self) -> impl Iterator<Item = String> {
        self.frames.into_iter().map(|(_, frame)| frame)
    }
}

/// Gives a new mirror the first value of each state.
pub struct InitialStates<'a> {
    pub(super) backlog: &'a mut Backlog,
    pub(super) limits: &'a Limits,
    pub(super) caller: Caller,
    /// The `args` that each state was read from.
    pub(super) taken: BTreeMap<&'static str, String>,
}

impl InitialStates<'_> {
    /// What sends the new mirror's calls.
    pub fn caller(&self) -> Caller {
        self.caller.clone()
    }

    /// Whether the owner has the state `name`.
    pub fn has(&self, name: &str) -> bool {
        self.backlog.position(name).is_some()
    }

    /// The first value of the state `name`.
    pub fn take<T>(&mut self, name: &'static str, codec: Codec<T, T>) -> Result<T, Error> {
        self.read(name, codec).map_err(|fault| {
            Error::Handshake(format!("the state `{name}` has no first value: {fault}"))
        })
    }

    fn read<T>(&mut self, name: &'static str, codec: Codec<T, T>) -> Result<T, Fault> {
        let frame = self.backlog.take(name).unwrap_or_default();
        let fields = Fields::parse(&frame, self.limits)?;
        if fields.splice.get::<(u64, u64)>().is_some() {
            return Err(Fault::malformed("a splice came before the list's snapshot"));
        }
        let arguments = fields.arguments(self.limits)?;
        let mut call = Call::new(name, &arguments, None);
        let value = codec.read(&mut call)?;
        call.finish()?;
        self.taken.insert(name, arguments.into());
        Ok(value)
    }
}
