//! What lasts as long as a link, whatever becomes of its connection.

use std::{sync::Arc, task::Context};

use super::{
    calls::RunningCalls,
    exports::Exports,
    handle::{Common, LinkHandle},
    instances::LazyInstances,
    mirrors::Mirrors,
    remote::Remote,
    requests::Requests,
    status::{Status, StatusCell},
};
use crate::{
    Error, Fault, Limits,
    flavour::{self, Flavour, Holds},
    instance_host::InstanceHost,
    wire::link::Fields,
};

pub(super) struct Endpoint<F: Flavour> {
    pub handle: LinkHandle,
    pub limits: Limits,
    pub exports: Exports<F>,
    pub mirrors: Mirrors<F>,
    /// The lists that our `siginit` asks splices for.
    pub spliced_lists: Vec<&'static str>,
    pub calls: RunningCalls<F::Answerer>,
    pub instances: LazyInstances<F>,
    pub on_fault: Option<Arc<F::OnFault>>,
    pub status: StatusCell,
}

impl<F: Flavour> Endpoint<F> {
    pub fn new(limits: Limits, requests: Requests, has_one_peer: bool) -> Self {
        let handle = LinkHandle(Arc::new(Common::new(limits, requests)), None);
        Self {
            instances: LazyInstances::new(&handle, has_one_peer),
            handle,
            limits,
            exports: Exports::new(),
            mirrors: Mirrors::new(),
            spliced_lists: Vec::new(),
            calls: RunningCalls::new(),
            on_fault: None,
            status: StatusCell::default(),
        }
    }

    pub fn export<T: Remote<A>, A>(
        &mut self,
        owner: &T,
        answerer: Option<F::Answerer>,
    ) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        self.exports.add(owner, answerer, &self.handle)?;
        self.handle.0.requests.allow(self.exports.entries().map(|entry| entry.name));
        Ok(())
    }

    pub fn report(&self, fault: &Fault) {
        flavour::report::<F>(self.on_fault.as_deref(), fault);
    }

    /// Does what other tasks have left for the link's, which is to start and end instances.
    pub fn catch_up(&mut self) {
        if let Some(instances) = self.instances.get_mut() {
            instances.catch_up(&|fault| flavour::report::<F>(self.on_fault.as_deref(), fault));
        }
    }

    /// The requests for instances that a new connection starts with.
    pub fn ask_again(&mut self) -> Vec<String> {
        let report = |fault: &Fault| flavour::report::<F>(self.on_fault.as_deref(), fault);
        self.instances.get_mut().map_or_else(Vec::new, |instances| instances.ask_again(&report))
    }

    /// Tells the instances that the frames which follow belong to a new batch.
    #[inline]
    pub fn start_batch(&mut self) {
        if let Some(instances) = self.instances.get_mut() {
            instances.start_batch();
        }
    }

    /// Handles a frame of the instance `name`.
    pub fn on_instance(
        &mut self,
        name: &str,
        fields: &Fields<'_>,
        text: &str,
    ) -> Result<(), Fault> {
        let Some(instances) = self.instances.get_mut() else { return Ok(()) };
        match fields.signal.as_ref().filter(|_| fields.call.is_true()) {
            Some(call) => instances.on_call(name, &call.0, &mut |answerer| {
                self.calls.start(&call.0, fields, answerer, &self.handle.0)
            }),
            None => instances.on_frame(name, fields, text),
        }
    }

    /// Handles a reply if it answers a request for an instance, and says if it does.
    pub fn on_instance_reply(&mut self, id: u64, fields: &Fields<'_>) -> bool {
        let report = |fault: &Fault| flavour::report::<F>(self.on_fault.as_deref(), fault);
        let awaiting = self.instances.get_mut().filter(|instances| instances.is_awaited(id));
        awaiting.map(|instances| instances.on_reply(id, fields, &report)).is_some()
    }

    /// Closes a link whose exported structs and mirrors have all ended, and says if it did.
    pub fn close_if_done(&self) -> bool {
        let is_done = !self.exports.is_empty()
            && self.exports.are_all_gone()
            && self.mirrors.is_empty()
            && self.calls.is_empty()
            && !self.instances.are_used();
        if is_done {
            self.handle.close();
        }
        is_done
    }

    /// Polls the answers that were woken.
    #[inline]
    pub fn poll_calls(&mut self, cx: &Context<'_>) {
        if self.calls.is_active() {
            self.calls.poll(cx, &self.handle.0).iter().for_each(|fault| self.report(fault));
            self.close_if_done();
        }
    }

    /// Drops the answers that are running, as their callers are out of reach.
    pub fn cancel_calls(&mut self) {
        self.calls.cancel_all().iter().for_each(|fault| self.report(fault));
    }

    /// Fails the requests and ends the mirrors, as nothing more will arrive for them.
    pub fn end_input(&mut self) {
        self.cancel_calls();
        self.handle.0.requests.end();
        self.mirrors.end_all();
        if let Some(instances) = self.instances.get_mut() {
            instances.end_input();
        }
    }
}

impl<F: Flavour> Drop for Endpoint<F> {
    fn drop(&mut self) {
        // In this order, the outcome is known before requests fail with it.
        self.handle.0.outbox.finish(Err(Error::Closed));
        self.end_input();
        self.status.set(Status::Ended);
    }
}
