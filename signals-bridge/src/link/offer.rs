//! What the peer says that it exports.

use std::collections::BTreeMap;

use super::entry::Entry;
use crate::{
    Error, Fault, Limits,
    fault::printable,
    wire::{self, link::Fields},
};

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
