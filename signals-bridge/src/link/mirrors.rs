//! A set of mirrors that share one space of names, and which of them each name goes to.

use std::collections::BTreeMap;

use super::{entry::Entry, mirrored_list::MirroredList, offer::Offer, remote::Mirror};
use crate::{
    Error, Fault, Limits,
    flavour::{Flavour, Holds},
    receiver::{Ending, Receiver},
    wire::{self, Call, link::Fields},
};

pub(super) struct Mirrors<F: Flavour> {
    /// `None` once the mirror has ended.
    structs: Vec<Option<Live<F>>>,
    routes: BTreeMap<&'static str, Route>,
    /// Whether a list has fallen behind, and its owner must be asked for a snapshot.
    needs_snapshot: bool,
}

struct Live<F: Flavour> {
    mirror: Box<F::Receiver>,
    entries: Vec<Entry>,
}

struct Route {
    mirror: usize,
    /// For a state, the `args` of its value, which are empty while the owner lacks it.
    value: Option<String>,
    list: Option<Box<MirroredList>>,
}

impl<F: Flavour> Mirrors<F> {
    pub fn new() -> Self {
        Self { structs: Vec::new(), routes: BTreeMap::new(), needs_snapshot: false }
    }

    pub fn add<M: Mirror>(
        &mut self,
        mirror: M,
        entries: Vec<Entry>,
        mut states: BTreeMap<&str, String>,
    ) where
        F: Holds<M>,
    {
        for Entry { name, is_state, is_list, .. } in &entries {
            let mut value = is_state.then(|| states.remove(name).unwrap_or_default());
            let list = is_list.then(|| Box::new(MirroredList::new(value.take().as_deref())));
            let route = Route { mirror: self.structs.len(), value, list };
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

    /// Gives each optional state that the owner has lost its default, as one change.
    pub fn reset_unoffered(&mut self, offer: &Offer) {
        signals_runtime::batch(|| {
            for (name, route) in self.routes.iter_mut().filter(|(name, _)| !offer.has(name)) {
                let had_value =
                    route.value.as_mut().is_some_and(|value| !std::mem::take(value).is_empty())
                        || route.list.as_mut().is_some_and(|list| list.clear());
                if let (true, Some(live)) = (had_value, &self.structs[route.mirror]) {
                    live.mirror.__reset(name, Ending(()));
                }
            }
        });
    }

    /// Whether this is the name of a state or a list.
    pub fn has_state(&self, name: &str) -> bool {
        self.routes.get(name).is_some_and(|route| route.value.is_some() || route.list.is_some())
    }

    /// Does [`Self::deliver`] for any frame, a list's too.
    pub fn deliver_frame(
        &mut self,
        call: &mut Call<'_>,
        arguments: &str,
        fields: &Fields<'_>,
        limits: &Limits,
    ) -> Result<bool, Fault> {
        let name = call.name();
        match self.routes.get_mut(name) {
            Some(Route { mirror, list: Some(list), .. }) => {
                let Some(Live { mirror, .. }) = &self.structs[*mirror] else { return Ok(false) };
                let (asks, receive) =
                    (&mut self.needs_snapshot, |call: &mut Call<'_>| mirror.__receive(call));
                list.deliver((name, arguments), fields, limits, asks, &receive).map(|()| true)
            }
            Some(Route { value: Some(_), .. }) if fields.splice.get::<(u64, u64)>().is_some() => {
                Err(Fault::malformed(format_args!("`{name}` is no list here, and takes no splice")))
            }
            _ => self.deliver(call, arguments, fields.current.is_true()),
        }
    }

    /// Takes note that a frame was lost, which may have been a splice.
    pub fn doubt_lists(&mut self) {
        for list in self.routes.values_mut().filter_map(|route| route.list.as_mut()) {
            self.needs_snapshot |= list.doubt();
        }
    }

    /// Whether the owner must be asked for a snapshot, which the caller then does.
    pub fn take_need_for_snapshot(&mut self) -> bool {
        std::mem::take(&mut self.needs_snapshot)
    }

    /// Emits on the mirror that has the call's name, and says if there is one. It passes lists by.
    /// A state's value that is only a repeat notifies nobody, unless the mirror had fallen behind.
    #[inline]
    pub fn deliver(
        &mut self,
        call: &mut Call<'_>,
        arguments: &str,
        is_repeat: bool,
    ) -> Result<bool, Fault> {
        let route = self.routes.get_mut(call.name()).filter(|route| route.list.is_none());
        let Some(route) = route else { return Ok(false) };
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
