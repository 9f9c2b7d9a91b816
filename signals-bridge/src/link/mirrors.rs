//! A set of mirrors that share one space of names, and which of them each name goes to.

use std::collections::BTreeMap;

use super::{entry::Entry, offer::Offer, remote::Mirror};
use crate::{
    Error, Fault,
    flavour::{Flavour, Holds},
    receiver::{Ending, Receiver},
    wire::{self, Call},
};

pub(super) struct Mirrors<F: Flavour> {
    /// `None` once the mirror has ended.
    structs: Vec<Option<Live<F>>>,
    routes: BTreeMap<&'static str, Route>,
}

struct Live<F: Flavour> {
    mirror: Box<F::Receiver>,
    entries: Vec<Entry>,
}

struct Route {
    mirror: usize,
    /// For a state, the `args` of its value.
    value: Option<String>,
}

impl<F: Flavour> Mirrors<F> {
    pub fn new() -> Self {
        Self { structs: Vec::new(), routes: BTreeMap::new() }
    }

    pub fn add<M: Mirror>(
        &mut self,
        mirror: M,
        entries: Vec<Entry>,
        mut states: BTreeMap<&str, String>,
    ) where
        F: Holds<M>,
    {
        for Entry { name, .. } in &entries {
            let route = Route { mirror: self.structs.len(), value: states.remove(name) };
            self.routes.insert(name, route);
        }
        self.structs.push(Some(Live { mirror: F::receiver(mirror), entries }));
    }

    pub fn is_empty(&self) -> bool {
        self.structs.iter().all(Option::is_none)
    }

    /// Whether there were mirrors, and all have ended.
    pub fn are_all_gone(&self) -> bool {
        !self.structs.is_empty() && self.is_empty()
    }

    /// The entries of those that have not ended.
    pub fn entries(&self) -> Vec<Entry> {
        self.structs.iter().flatten().flat_map(|live| live.entries.clone()).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.routes.contains_key(name)
    }

    pub fn check(&self, offer: &Offer) -> Result<(), Error> {
        self.structs.iter().flatten().try_for_each(|live| offer.check(&live.entries))
    }

    /// Emits on the mirror that has the call's name, and says if there is one. A state's value
    /// that is only a repeat notifies nobody, unless the mirror had fallen behind.
    #[inline]
    pub fn deliver(
        &mut self,
        call: &mut Call<'_>,
        arguments: &str,
        is_repeat: bool,
    ) -> Result<bool, Fault> {
        let Some(route) = self.routes.get_mut(call.name()) else { return Ok(false) };
        let Some(Live { mirror, .. }) = &self.structs[route.mirror] else { return Ok(false) };
        if !(is_repeat && route.value.as_deref() == Some(arguments)) {
            mirror.__receive(call)?;
            if let Some(value) = &mut route.value {
                wire::overwrite(value, arguments);
            }
        }
        Ok(true)
    }

    /// Ends the mirror that has this name.
    pub fn end(&mut self, name: &str) {
        if let Some(Live { mirror, .. }) =
            self.routes.get(name).and_then(|to| self.structs[to.mirror].take())
        {
            mirror.__end(Ending(()));
        }
    }

    pub fn end_all(&mut self) {
        for Live { mirror, .. } in self.structs.iter_mut().filter_map(Option::take) {
            mirror.__end(Ending(()));
        }
    }
}
