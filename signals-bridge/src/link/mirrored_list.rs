//! What a link knows of a mirror's list: enough to check a splice, and to see what a repeated
//! snapshot changes.

use std::{
    hash::{BuildHasher, RandomState},
    mem,
    ops::Range,
};

use serde_json::value::RawValue;

use crate::{
    Fault, Limits,
    wire::{self, Call, link::Fields},
};

#[derive(Default)]
pub(super) struct MirroredList {
    items: Vec<Digest>,
    /// The size of their JSON, with a comma each.
    bytes: usize,
    hasher: RandomState,
    /// Whether a change was missed. Splices are then ignored until a whole value comes.
    is_behind: bool,
    /// Whether a snapshot is on its way.
    has_asked: bool,
    /// Whether the last one was asked for on a suspicion, and no splice has come since.
    has_asked_in_doubt: bool,
}

/// Stands for an item's JSON. The hash has a random key, so a peer cannot aim at a collision.
#[derive(Clone, Copy, PartialEq)]
struct Digest {
    hash: u64,
    bytes: usize,
}

/// Gives the mirror the items for a range of its list.
type Receive<'a> = &'a dyn Fn(&mut Call<'_>) -> Result<(), Fault>;

impl MirroredList {
    /// A list whose first value was read from these `args`.
    pub fn new(arguments: Option<&str>) -> Self {
        let mut list = Self::default();
        let items = arguments.and_then(|arguments| split("", arguments).ok()).unwrap_or_default();
        list.store(0..0, list.digests(&items));
        list
    }

    /// Forgets the items, and says if there were any.
    pub fn clear(&mut self) -> bool {
        !mem::take(self).items.is_empty()
    }

    /// Takes a whole value or a splice. It sets `asks` if the owner must send a snapshot.
    pub fn deliver(
        &mut self,
        (name, arguments): (&str, &str),
        fields: &Fields<'_>,
        limits: &Limits,
        asks: &mut bool,
        receive: Receive<'_>,
    ) -> Result<(), Fault> {
        if fields.splice.text().is_none() {
            let outcome = self.replace(name, arguments, fields.current.is_true(), receive);
            (self.is_behind, self.has_asked) = (outcome.is_err(), false);
            return outcome;
        }
        self.has_asked_in_doubt = false;
        let outcome = match self.is_behind {
            true => Ok(()),
            false => self.splice(name, arguments, fields.splice.get(), limits, receive),
        };
        self.is_behind |= outcome.is_err();
        *asks |= self.is_behind && !mem::replace(&mut self.has_asked, true);
        outcome
    }

    /// A frame was lost that may have been this list's. It says whether to ask for a snapshot,
    /// which is not twice in a row, since the lost frame may have been the answer.
    pub fn doubt(&mut self) -> bool {
        self.is_behind = true;
        self.has_asked = !mem::replace(&mut self.has_asked_in_doubt, true);
        self.has_asked
    }

    /// A repeat replaces only what lies between the ends that are the same.
    fn replace(
        &mut self,
        name: &str,
        arguments: &str,
        is_repeat: bool,
        receive: Receive<'_>,
    ) -> Result<(), Fault> {
        let items = split(name, arguments)?;
        let (old, new) = (&self.items, self.digests(&items));
        if is_repeat {
            let is_same = |(old, new): &(&Digest, &Digest)| old == new;
            let start = old.iter().zip(&new).take_while(is_same).count();
            let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
            let end = ends.take_while(is_same).count();
            let added = Vec::from_iter(items[start..new.len() - end].iter().map(|item| item.get()));
            let added = format!("[[{}]]", added.join(","));
            receive(&mut call(name, &added, start..old.len() - end))?;
        } else {
            receive(&mut Call::new(name, arguments, None))?;
        }
        (self.items, self.bytes) = (Vec::new(), 0);
        self.store(0..0, new);
        Ok(())
    }

    fn splice(
        &mut self,
        name: &str,
        arguments: &str,
        place: Option<(usize, usize)>,
        limits: &Limits,
        receive: Receive<'_>,
    ) -> Result<(), Fault> {
        let misfit = |cause| Fault::malformed(format_args!("a splice of `{name}` {cause}"));
        let (at, removed) = place.ok_or_else(|| misfit("is not `[at, removed]`".into()))?;
        let (range, len) = (at..at.saturating_add(removed), self.items.len());
        let Some(old) = self.items.get(range.clone()) else {
            return Err(misfit(format!("removes {removed} at {at}, but the list has {len} items")));
        };
        let (added, limit) = (self.digests(&split(name, arguments)?), limits.max_frame_bytes);
        if self.bytes - size(old) + size(&added) > limit {
            return Err(misfit(format!(
                "makes it larger than `max_frame_bytes`, which is {limit}"
            )));
        }
        receive(&mut call(name, arguments, range.clone()))?;
        self.store(range, added);
        Ok(())
    }

    fn digests(&self, items: &[&RawValue]) -> Vec<Digest> {
        let digest = |json: &str| Digest { hash: self.hasher.hash_one(json), bytes: json.len() };
        items.iter().map(|item| digest(item.get())).collect()
    }

    fn store(&mut self, range: Range<usize>, added: Vec<Digest>) {
        self.bytes = self.bytes - size(&self.items[range.clone()]) + size(&added);
        self.items.splice(range, added);
    }
}

fn size(items: &[Digest]) -> usize {
    items.iter().map(|item| item.bytes + 1).sum()
}

fn call<'a>(name: &'a str, arguments: &'a str, range: Range<usize>) -> Call<'a> {
    let mut call = Call::new(name, arguments, None);
    call.splice = Some(range);
    call
}

/// The items of the only argument.
fn split<'a>(name: &str, arguments: &'a str) -> Result<Vec<&'a RawValue>, Fault> {
    // serde_json would copy a string of the wrong type into its error, however long.
    if !arguments.get(1..).is_some_and(|rest| rest.trim_ascii_start().starts_with('[')) {
        return Err(Fault::wrong_argument(name, 1, "expected a list"));
    }
    let items = serde_json::from_str(arguments).map(|(items,)| items);
    items.map_err(|error| Fault::wrong_argument(name, 1, wire::cause(&error)))
}
