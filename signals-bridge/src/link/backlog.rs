//! The frames that arrive before the link runs.

use std::collections::{BTreeMap, VecDeque};

use super::{caller::Caller, codec::Codec};
use crate::{
    Error, Fault, Limits,
    wire::{Call, link::Fields},
};

/// Frames kept for `run`, or for an instance's mirror that is being made.
#[derive(Default)]
pub(super) struct Backlog {
    pub frames: VecDeque<Kept>,
    cost: usize,
}

pub(super) struct Kept {
    /// The signal that it is an emit or a value of.
    signal: Option<String>,
    pub frame: String,
    /// An instance's frames have the same number if they came in one batch. Their marks do not
    /// tell, as the batch's last frame may have been another instance's.
    pub batch: u64,
}

impl Kept {
    pub fn new(signal: Option<&str>, frame: &str, batch: u64) -> Self {
        Self { signal: signal.map(String::from), frame: frame.into(), batch }
    }

    pub fn cost(&self) -> usize {
        self.signal.as_ref().map_or(0, String::len) + self.frame.len() + size_of::<Self>()
    }
}

impl Backlog {
    pub fn push(&mut self, kept: Kept, limits: &Limits) -> Result<(), Error> {
        self.cost += kept.cost();
        if self.cost > limits.max_queued_bytes {
            let what = "the frames that arrived during the handshake (`max_queued_bytes`)";
            return Err(Error::overflow(what, limits.max_queued_bytes));
        }
        self.frames.push_back(kept);
        Ok(())
    }

    pub fn position(&self, signal: &str) -> Option<usize> {
        self.frames.iter().position(|kept| kept.signal.as_deref() == Some(signal))
    }

    /// Removes the first frame of this signal.
    pub fn take(&mut self, signal: &str) -> Option<String> {
        self.frames.remove(self.position(signal)?).map(|kept| kept.frame)
    }

    pub fn into_frames(self) -> impl Iterator<Item = String> {
        self.frames.into_iter().map(|kept| kept.frame)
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
