//! What the handles to a link's instances share with the link's task.

use std::{
    collections::BTreeMap,
    mem,
    sync::{Arc, Mutex},
};

use super::wanted::Wanted;
use crate::{
    Error,
    flavour::{Flavour, Holds},
    link::{
        exporter::Exporter,
        gate::Gate,
        handle::{Common, LinkHandle},
        remote::Remote,
    },
    lock, wire,
};

pub(super) struct Shared<F: Flavour> {
    pub link: LinkHandle,
    pub has_one_peer: bool,
    pub wanted: Wanted<F>,
    /// What keeps each exported struct's listeners connected. `None` once the link has ended.
    exports: Mutex<Option<BTreeMap<usize, Export<F>>>>,
}

struct Export<F: Flavour> {
    answerer: Option<F::Answerer>,
    _connections: Box<F::Kept>,
}

impl<F: Flavour> Shared<F> {
    pub fn new(link: &LinkHandle, has_one_peer: bool) -> Self {
        let (wanted, exports) = (Wanted::new(link), Mutex::new(Some(BTreeMap::new())));
        Self { link: link.clone(), has_one_peer, wanted, exports }
    }

    /// Fails unless an instance of this name can be exported or asked for now.
    pub fn check(&self, name: &str) -> Result<(), Error> {
        if !self.has_one_peer {
            let cause = "instances need a port with one peer, and this one has many";
            return Err(Error::Usage(cause.into()));
        }
        wire::check_name(name, &self.link.0.limits).map_err(Error::Usage)?;
        self.link.0.outbox.check_open()
    }

    pub fn export<T: Remote<A>, A>(
        &self,
        name: &str,
        owner: &T,
        answerer: Option<F::Answerer>,
    ) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        self.check(name)?;
        self.free_dropped();
        let (common, entries) = (&self.link.0, T::__entries());
        if entries.len() > common.limits.max_names {
            let what = "the exported names (`max_names`)";
            return Err(Error::overflow(what, common.limits.max_names));
        }
        for entry in &entries {
            wire::check_name(entry.name, &common.limits).map_err(Error::Usage)?;
        }

        let key = common.new_key();
        let gate = Arc::new(Gate::new(name, key, entries));
        let link = self.link.through(gate.clone());
        let mut exporter = Exporter::new(&link, key);
        let connections = F::keep(owner.__export(&mut exporter)?);
        let (states, lists) = (mem::take(&mut exporter.states), mem::take(&mut exporter.lists));
        gate.start_with(states, lists, &common.limits);
        // The answerer is in place before the peer can find the name.
        let export = Export { answerer, _connections: connections };
        lock(&self.exports).as_mut().ok_or(Error::Closed)?.insert(key, export);
        common.registry.add(&gate).inspect_err(|_| self.free(key))
    }

    /// Lends the answerer of an instance's call, or says why there is none.
    pub fn with_answerer<T>(
        &self,
        name: &str,
        call: &str,
        start: impl FnOnce(Result<(&'static str, &F::Answerer), &str>) -> T,
    ) -> T {
        let Common { registry, outbox, limits, .. } = &*self.link.0;
        let gate = match registry.get_for_call(name, outbox, limits) {
            Ok(gate) => gate,
            Err(cause) => return start(Err(cause)),
        };
        // It leaves the table meanwhile, as an answer may export more instances.
        let swap = |answerer: &mut Option<F::Answerer>| {
            if let Some(export) =
                lock(&self.exports).as_mut().and_then(|all| all.get_mut(&gate.key))
            {
                mem::swap(&mut export.answerer, answerer);
            }
        };
        let mut answerer = None;
        swap(&mut answerer);
        let entry = gate.entries.iter().find(|entry| entry.is_call && entry.name == call);
        let found = entry.map(|entry| entry.name).zip(answerer.as_ref());
        let outcome = start(found.ok_or("the owner has no such call"));
        swap(&mut answerer);
        outcome
    }

    /// Frees what is left of the structs that were dropped.
    pub fn free_dropped(&self) {
        self.link.0.registry.take_dropped().into_iter().for_each(|key| self.free(key));
    }

    fn free(&self, key: usize) {
        let export = lock(&self.exports).as_mut().and_then(|exports| exports.remove(&key));
        drop(export);
    }

    /// Disconnects from every exported struct.
    pub fn end_exports(&self) {
        let exports = lock(&self.exports).take();
        drop(exports);
    }
}
