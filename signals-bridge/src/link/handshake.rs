//! What the peer offers, and the frames that arrive before the link runs.

use std::collections::{BTreeMap, VecDeque};

use super::{Call, Entry, codec::Codec, frames::Fields};
use crate::{Error, Fault, Limits, fault::printable, wire};

/// The peer's names, each with its shape unless the peer is a plain one.
pub(super) struct Offer(BTreeMap<String, Option<String>>);

impl Offer {
    pub fn read(fields: &Fields<'_>, limits: &Limits) -> Result<Self, Fault> {
        let malformed = |cause| Fault::malformed(format_args!("in `siginit`: {cause}"));
        let names = wire::names(&fields.arguments(limits)?, limits).map_err(malformed)?;
        let any_length = Limits { max_name_bytes: usize::MAX, ..*limits };
        let shapes = fields.version.text().and(fields.shapes.text());
        let shapes = shapes.map(|shapes| wire::names(shapes, &any_length));
        let mut shapes = shapes.transpose().map_err(malformed)?.into_iter().flatten();
        Ok(Self(names.into_iter().map(|name| (name, shapes.next())).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Fails with every difference between this and what a mirror expects.
    pub fn check(&self, expected: &[Entry]) -> Result<(), Error> {
        let difference = |Entry { name, shape, .. }: &Entry| match self.0.get(*name) {
            None => {
                let offered = printable(format_args!("{:?}", self.0.keys()));
                Some(format!("the peer has no signal `{name}`, only {offered}"))
            }
            Some(Some(theirs)) if theirs != shape => {
                Some(format!("`{name}` is `{shape}` here but `{}` at the peer", printable(theirs)))
            }
            Some(_) => None,
        };
        let differences: Vec<_> = expected.iter().filter_map(difference).collect();
        if differences.is_empty() { Ok(()) } else { Err(Error::Handshake(differences.join("; "))) }
    }
}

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

    pub fn into_frames(self) -> impl Iterator<Item = String> {
        self.frames.into_iter().map(|(_, frame)| frame)
    }
}

/// Gives a new mirror the first value of each state.
pub struct InitialStates<'a> {
    pub(super) backlog: &'a mut Backlog,
    pub(super) limits: &'a Limits,
    /// The `args` that each state was read from.
    pub(super) taken: BTreeMap<&'static str, String>,
}

impl InitialStates<'_> {
    /// The first value of the state `name`.
    pub fn take<T>(&mut self, name: &'static str, codec: Codec<T, T>) -> Result<T, Error> {
        self.read(name, codec).map_err(|fault| {
            Error::Handshake(format!("the state `{name}` has no first value: {fault}"))
        })
    }

    fn read<T>(&mut self, name: &'static str, codec: Codec<T, T>) -> Result<T, Fault> {
        let first = self.backlog.position(name).and_then(|at| self.backlog.frames.remove(at));
        let (_, frame) = first.unwrap_or_default();
        let fields: Fields<'_> = wire::parse_frame(&frame, self.limits)?;
        let arguments = fields.arguments(self.limits)?;
        let mut call = Call::new(name, &arguments, None);
        let value = codec.read(&mut call)?;
        call.finish()?;
        self.taken.insert(name, arguments.into());
        Ok(value)
    }
}
