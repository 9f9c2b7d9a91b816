//! A link's instances, which are made when the application first asks for a handle.

use std::sync::{Arc, OnceLock};

use super::{api::Instances, live::LiveInstances, shared::Shared};
use crate::{
    Fault,
    flavour::{Flavour, Holds},
    instance_host::InstanceHost,
    link::{handle::LinkHandle, registry::refuse_unknown},
    wire::{self, link::Fields},
};

pub(in crate::link) struct LazyInstances<F: Flavour> {
    link: LinkHandle,
    has_one_peer: bool,
    made: OnceLock<(Instances<F>, Box<F::Instances>)>,
}

impl<F: Flavour> LazyInstances<F> {
    pub fn new(link: &LinkHandle, has_one_peer: bool) -> Self {
        Self { link: link.clone(), has_one_peer, made: OnceLock::new() }
    }

    pub fn handle(&self) -> Instances<F>
    where
        F: Holds<LiveInstances<F>>,
    {
        let (handle, _) = self.made.get_or_init(|| {
            let shared = Arc::new(Shared::new(&self.link, self.has_one_peer));
            (Instances(shared.clone()), F::instances(LiveInstances::new(shared)))
        });
        handle.clone()
    }

    #[inline]
    pub fn are_used(&self) -> bool {
        self.get().is_some()
    }

    /// A link with many peers has none, and its handle only says so.
    #[inline]
    pub fn get(&self) -> Option<&F::Instances> {
        self.made.get().filter(|_| self.has_one_peer).map(|(_, host)| &**host)
    }

    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut F::Instances> {
        self.made.get_mut().filter(|_| self.has_one_peer).map(|(_, host)| &mut **host)
    }

    /// Answers a request for an instance, which a link without any must do too.
    pub fn on_open(&self, request: u64, fields: &Fields<'_>) -> Result<(), Fault> {
        let common = &self.link.0;
        if !self.has_one_peer {
            return Err(Fault::malformed("instances need a port with one peer"));
        }
        let names = wire::names(&fields.arguments(&common.limits)?, &common.limits);
        let [name] = &names.map_err(Fault::malformed)?[..] else {
            return Err(Fault::malformed("`sigopen` takes one name"));
        };
        match self.get() {
            Some(host) => host.on_open(request, name, fields),
            None => refuse_unknown(request, name, &common.outbox),
        }
        Ok(())
    }
}
