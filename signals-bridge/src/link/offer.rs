//! What the peer says that it exports.

use std::collections::BTreeMap;

use super::{entry::Entry, matching::Matching};
use crate::{
    Error, Fault, Limits,
    fault::printable,
    wire::{self, link::Fields},
};

/// Names, each with its shape unless the peer gives none.
type Shapes = BTreeMap<String, Option<String>>;

pub(super) struct Offer {
    signals: Shapes,
    calls: Shapes,
}

impl Offer {
    pub fn read(fields: &Fields<'_>, limits: &Limits) -> Result<Self, Fault> {
        Self::read_as("`siginit`", fields.version.text().is_some(), fields, limits)
    }

    /// Reads the answer to a request for an instance.
    pub fn read_reply(
        fields: &Fields<'_>,
        matching: Matching,
        limits: &Limits,
    ) -> Result<Self, Error> {
        match fields.refusal.get::<String>() {
            Some(reason) => Err(Error::Unanswered(printable(reason))),
            None => {
                let mut offer = Self::read_as("an instance's offer", true, fields, limits)?;
                if matching == Matching::Compatible {
                    offer
                        .signals
                        .values_mut()
                        .chain(offer.calls.values_mut())
                        .for_each(|it| *it = None);
                }
                Ok(offer)
            }
        }
    }

    fn read_as(
        what: &str,
        is_full: bool,
        fields: &Fields<'_>,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let malformed = |cause| Fault::malformed(format_args!("in {what}: {cause}"));
        let any_length = Limits { max_name_bytes: usize::MAX, ..*limits };
        let read = |names: &str, shapes: Option<&str>| {
            let names = wire::names(names, limits).map_err(malformed)?;
            let shapes = shapes.filter(|_| is_full);
            let shapes = shapes.map(|shapes| wire::names(shapes, &any_length));
            let mut shapes = shapes.transpose().map_err(malformed)?.into_iter().flatten();
            Ok::<_, Fault>(names.into_iter().map(|name| (name, shapes.next())).collect())
        };
        // A plain peer may have a field `calls` of its own.
        let calls = fields.calls.text().filter(|_| is_full).unwrap_or("[]");
        Ok(Self {
            signals: read(&fields.arguments(limits)?, fields.shapes.text())?,
            calls: read(calls, fields.call_shapes.text())?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.signals.is_empty() && !self.has_calls()
    }

    pub fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    /// The word for an entry of this kind, and those that the peer has.
    fn like(&self, entry: &Entry) -> (&'static str, &Shapes) {
        if entry.is_call { ("call", &self.calls) } else { ("signal", &self.signals) }
    }

    pub fn has(&self, name: &str) -> bool {
        self.signals.contains_key(name)
    }

    /// Fails with every difference between this and what a mirror expects.
    pub fn check(&self, expected: &[Entry]) -> Result<(), Error> {
        let difference =
            |entry @ Entry { name, shape, .. }: &Entry| match self.like(entry).1.get(*name) {
                None if entry.is_optional => None,
                None => {
                    let (kind, offered) = self.like(entry);
                    let offered = printable(format_args!("{:?}", offered.keys()));
                    Some(format!("the peer has no {kind} `{name}`, only {offered}"))
                }
                Some(Some(theirs)) if theirs != shape => Some(format!(
                    "`{name}` is `{shape}` here but `{}` at the peer",
                    printable(theirs)
                )),
                Some(_) => None,
            };
        let differences: Vec<_> = expected.iter().filter_map(difference).collect();
        if differences.is_empty() { Ok(()) } else { Err(Error::Handshake(differences.join("; "))) }
    }
}
