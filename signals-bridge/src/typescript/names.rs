//! Gives each struct, definition and parameter a name of its own.

use std::collections::{BTreeMap, BTreeSet};

use super::{schema::Definitions, text::identifier, types::Direction};

/// The names that are in use in one scope.
#[derive(Default)]
pub struct Scope(BTreeSet<String>);

impl Scope {
    /// `wanted` as an identifier, with a number after it if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let wanted = identifier(wanted);
        let (mut name, mut number) = (wanted.clone(), 1);
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        name
    }
}

pub type Names = BTreeMap<(Direction, String), String>;

/// Names the definitions. One that differs between the directions is `NameInput` where it is sent.
pub fn name_definitions(definitions: &Definitions, scope: &mut Scope) -> Names {
    let keys: BTreeSet<&str> = definitions.keys().map(|(_, key)| &**key).collect();
    let plain: BTreeMap<_, _> = keys.into_iter().map(|key| (key, scope.claim(key))).collect();
    let split = split_keys(definitions);
    let name = |(direction, key): &(Direction, String)| {
        let is_input = *direction == Direction::Sent && split.contains(&**key);
        let name = &plain[&**key];
        let name = if is_input { scope.claim(&format!("{name}Input")) } else { name.clone() };
        ((*direction, key.clone()), name)
    };
    definitions.keys().map(name).collect()
}

/// The keys of the definitions that differ between the directions, or that name one which does.
fn split_keys(definitions: &Definitions) -> BTreeSet<&str> {
    let received = definitions.iter().filter(|((way, _), _)| *way == Direction::Received);
    let pairs: Vec<_> = received
        .filter_map(|((_, key), received)| {
            Some((&**key, &received.ty, &definitions.get(&(Direction::Sent, key.clone()))?.ty))
        })
        .collect();
    let mut split = BTreeSet::new();
    loop {
        let known = split.len();
        for (key, received, sent) in &pairs {
            if received != sent || sent.references().iter().any(|key| split.contains(key)) {
                split.insert(*key);
            }
        }
        if split.len() == known {
            return split;
        }
    }
}
