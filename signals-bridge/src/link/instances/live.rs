//! The link's task's side of instances: it delivers their frames, and answers requests for them.

use std::{
    collections::BTreeMap,
    iter::{self, Peekable},
    sync::Arc,
};

use super::{
    shared::Shared,
    wanted::{Step, open_frame},
};
use crate::{
    Error, Fault,
    fault::printable,
    flavour::Flavour,
    instance_host::{InstanceHost, StartCall},
    link::{
        backlog::Kept,
        handle::{Common, LinkHandle},
        matching::Matching,
        mirrors::Mirrors,
        offer::Offer,
    },
    session::Tag,
    wire::{
        Call,
        link::{self as frames, Control, Fields, Text},
    },
};

pub struct LiveInstances<F: Flavour> {
    shared: Arc<Shared<F>>,
    mirrors: BTreeMap<Arc<str>, Live<F>>,
    /// The requests for live mirrors' snapshots, each with the name and the mirror's id.
    asked_again: BTreeMap<u64, (Arc<str>, u64)>,
    /// Numbers the batches that arrive.
    batch: u64,
}

struct Live<F: Flavour> {
    /// The id of the request that opened it.
    id: u64,
    mirrors: Mirrors<F>,
    offer: Offer,
    /// Whether the peer of this connection has yet to answer for it.
    is_stale: bool,
}

impl<F: Flavour> InstanceHost<F::Answerer> for LiveInstances<F> {
    fn catch_up(&mut self, report: &dyn Fn(&Fault)) {
        self.shared.free_dropped();
        self.take_steps(report).iter().for_each(|name| self.queue_request(name));
    }

    fn start_batch(&mut self) {
        self.batch += 1;
    }

    fn on_open(&self, request: u64, name: &str, fields: &Fields<'_>) {
        let Common { registry, outbox, limits, matching, .. } = self.link();
        let has_shapes = matching.get() == Matching::Exact;
        registry.open(request, name, fields.takes_splices(limits), has_shapes, outbox, limits);
    }

    fn on_snapshots_sent(&self) {
        let Common { registry, outbox, limits, .. } = self.link();
        registry.resume(outbox, limits);
    }

    fn is_awaited(&self, id: u64) -> bool {
        self.asked_again.contains_key(&id) || self.shared.wanted.is_awaited(id)
    }

    fn is_asked_after_outage(&self, id: u64) -> bool {
        let live = self.asked_again.get(&id).and_then(|(name, _)| self.mirrors.get(name));
        live.is_some_and(|live| live.is_stale)
    }

    fn on_reply(&mut self, id: u64, fields: &Fields<'_>, report: &dyn Fn(&Fault)) {
        self.catch_up(report);
        let Shared { link, wanted, .. } = &*self.shared;
        let Some((name, mirror)) = self.asked_again.remove(&id) else {
            return wanted.on_reply(id, fields);
        };
        let Some(live) = self.mirrors.get_mut(&name).filter(|live| live.id == mirror) else {
            // The mirror has ended meanwhile, and this may have opened the next struct of its name.
            if fields.refusal.text().is_none() {
                wanted.close_unless_wanted(&name);
            }
            return;
        };
        let offer = Offer::read_reply(fields, link.0.matching.get(), &link.0.limits);
        match offer.and_then(|offer| live.mirrors.check(&offer).map(|()| offer)) {
            Ok(offer) => {
                live.mirrors.reset_unoffered(&offer);
                (live.offer, live.is_stale) = (offer, false);
                return;
            }
            Err(refusal @ Error::Unanswered(_)) => {
                wanted.forget(&name, mirror);
                // A new peer may simply not have it. The old one would have said that it is gone.
                if !live.is_stale {
                    report(&Fault::Port(refusal));
                }
            }
            Err(mismatch) => {
                wanted.release(&name, Some(mirror));
                report(&Fault::Port(mismatch));
            }
        }
        self.end(&name);
    }

    fn on_call(
        &self,
        name: &str,
        call: &str,
        start: StartCall<'_, F::Answerer>,
    ) -> Result<(), Fault> {
        self.shared.with_answerer(name, call, start)
    }

    fn on_frame(&mut self, name: &str, fields: &Fields<'_>, text: &str) -> Result<(), Fault> {
        if let (None, Some(Control::Close)) = (&fields.signal, fields.control()) {
            self.link().registry.close(name);
            return Ok(());
        }
        let signal = fields.signal.as_ref().map(|signal| &*signal.0);
        if !self.mirrors.contains_key(name)
            && self.shared.wanted.hold(name, signal, text, self.batch)
        {
            return Ok(());
        }
        self.deliver(name, fields)
    }

    fn has_state(&self, name: &str, signal: &str) -> bool {
        self.mirrors.get(name).is_some_and(|live| !live.is_stale && live.mirrors.has_state(signal))
    }

    fn doubt_lists(&mut self) {
        let mut doubted = Vec::new();
        for (name, live) in self.mirrors.iter_mut().filter(|(_, live)| !live.is_stale) {
            live.mirrors.doubt_lists();
            doubted.extend(live.mirrors.take_need_for_snapshot().then(|| name.clone()));
        }
        doubted.iter().for_each(|name| self.queue_request(name));
    }

    fn forget_peer(&mut self) {
        self.link().registry.close_all();
        self.asked_again.clear();
        self.mirrors.values_mut().for_each(|live| live.is_stale = true);
        self.shared.wanted.forget_peer();
    }

    fn ask_again(&mut self, report: &dyn Fn(&Fault)) -> Vec<String> {
        self.take_steps(report);
        let names = Vec::from_iter(self.mirrors.keys().cloned());
        let mut frames = Vec::from_iter(names.iter().filter_map(|name| self.request(name)));
        frames.extend(self.shared.wanted.unanswered());
        frames
    }

    fn end_input(&mut self) {
        self.shared.wanted.end();
        while let Some((_, mut live)) = self.mirrors.pop_first() {
            live.mirrors.end_all();
        }
    }
}

impl<F: Flavour> LiveInstances<F> {
    pub(super) fn new(shared: Arc<Shared<F>>) -> Self {
        Self { shared, mirrors: BTreeMap::new(), asked_again: BTreeMap::new(), batch: 0 }
    }

    fn link(&self) -> &Common {
        &self.shared.link.0
    }

    /// The frame that asks for a live mirror's snapshot.
    fn request(&mut self, name: &str) -> Option<String> {
        let (name, live) = self.mirrors.get_key_value(name)?;
        // The owner would otherwise go on sending to a mirror that was released meanwhile.
        self.shared.wanted.is_mirrored(name, live.id).then_some(())?;
        let id = self.link().requests.new_id();
        self.asked_again.insert(id, (name.clone(), live.id));
        Some(open_frame(id, name, &live.mirrors.entries()))
    }

    fn queue_request(&mut self, name: &str) {
        // A peer that never answers must not grow the table.
        if self.asked_again.len() < self.link().limits.max_instances
            && let Some(frame) = self.request(name)
        {
            self.link().outbox.push(Tag::Link, frame.as_bytes());
        }
    }

    /// Starts and ends mirrors, and names the new ones whose connection has ended meanwhile.
    fn take_steps(&mut self, report: &dyn Fn(&Fault)) -> Vec<Arc<str>> {
        // Each new mirror with the frames that were held for it.
        let (mut held, mut stale) = (Vec::new(), Vec::new());
        loop {
            // A listener may release a mirror, which then gets no further frame.
            while let Some(step) = self.shared.wanted.next_step() {
                match step {
                    Step::Add { name, id, mirrors, offer, held: backlogs, is_stale } => {
                        self.mirrors.insert(name.clone(), Live { id, mirrors, offer, is_stale });
                        stale.extend(is_stale.then(|| name.clone()));
                        let frames = backlogs.into_iter().flat_map(|kept| kept.frames).peekable();
                        held.push((name, id, frames));
                    }
                    Step::Release(name) => self.end(&name),
                    Step::End(mut mirrors, cause) => {
                        cause.into_iter().for_each(|cause| report(&Fault::Port(cause)));
                        mirrors.end_all();
                    }
                }
            }
            let Some((name, id, frames)) = held.last_mut() else { return stale };
            let is_live = self.mirrors.get(name).is_some_and(|live| live.id == *id);
            let batch = if is_live { next_batch(frames) } else { Vec::new() };
            if batch.is_empty() {
                held.pop();
            } else {
                self.replay(name, &batch, report);
            }
        }
    }

    /// Delivers one held batch: its changes as one, and then the rest.
    fn replay(&mut self, name: &str, batch: &[String], report: &dyn Fn(&Fault)) {
        let limits = self.link().limits;
        let frames = batch.iter().filter_map(|frame| Fields::parse(frame, &limits).ok());
        let (changes, others): (Vec<_>, Vec<_>) = frames.partition(|fields: &Fields<'_>| {
            let found = self.mirrors.get(name).zip(fields.signal.as_ref());
            found.is_some_and(|(live, signal)| live.mirrors.has_state(&signal.0))
        });
        let mut deliver = |frames: Vec<Fields<'_>>| {
            for fields in frames {
                if !self.link().outbox.is_refused() {
                    self.deliver(name, &fields).unwrap_or_else(|fault| report(&fault));
                }
            }
        };
        signals_runtime::batch(|| deliver(changes));
        deliver(others);
    }

    fn deliver(&mut self, name: &str, fields: &Fields<'_>) -> Result<(), Fault> {
        let Some(Text(signal)) = &fields.signal else {
            let Some(Control::Gone) = fields.control() else {
                return Err(Fault::malformed("an instance has no such `link` frame"));
            };
            // The name is free by the time that a listener or a stream learns of the end.
            if let Some(live) = self.mirrors.get(name) {
                self.shared.wanted.forget(name, live.id);
            }
            self.end(name);
            return Ok(());
        };
        let (request, common) = (fields.request_id()?, &self.shared.link.0);
        let refuse = |cause: &dyn std::fmt::Display| {
            if let Some(id) = request {
                common.outbox.push(Tag::Link, frames::refusal(id, cause).as_bytes());
            }
        };
        // Frames are still on their way when a mirror is released, so this is no fault.
        let Some(live) = self.mirrors.get_mut(name) else {
            refuse(&format_args!("the instance `{}` is not mirrored", printable(name)));
            return Ok(());
        };
        let outcome =
            live.emit(signal, request, fields, &self.shared.link).inspect_err(|it| refuse(it));
        if live.mirrors.take_need_for_snapshot() {
            self.queue_request(name);
        }
        outcome
    }

    fn end(&mut self, name: &str) {
        if let Some(mut live) = self.mirrors.remove(name) {
            live.mirrors.end_all();
        }
    }
}

impl<F: Flavour> Live<F> {
    fn emit(
        &mut self,
        signal: &str,
        request: Option<u64>,
        fields: &Fields<'_>,
        link: &LinkHandle,
    ) -> Result<(), Fault> {
        let arguments = fields.arguments(&link.0.limits)?;
        let mut call = Call::new(signal, &arguments, request);
        let is_mirrored =
            self.mirrors.deliver_frame(&mut call, &arguments, fields, &link.0.limits)?;
        if !is_mirrored && !self.offer.has(signal) {
            return Err(Fault::UnknownSignal { name: printable(signal) });
        }
        if let Some(replies) = &mut call.replies {
            link.0.outbox.push(Tag::Link, replies.finish(signal, &["}"], &link.0.limits)?);
        }
        Ok(())
    }
}

fn next_batch(frames: &mut Peekable<impl Iterator<Item = Kept>>) -> Vec<String> {
    let batch = frames.peek().map(|kept| kept.batch);
    let next = || frames.next_if(|kept| Some(kept.batch) == batch);
    iter::from_fn(next).map(|kept| kept.frame).collect()
}

impl<F: Flavour> Drop for LiveInstances<F> {
    fn drop(&mut self) {
        self.shared.end_exports();
    }
}
