//! What a link does with each frame. No I/O happens here.

mod changes;

use std::{sync::atomic::Ordering, task::Context};

use super::{
    backlog::{Backlog, Kept},
    connection::{Connection, Handshake, Stage},
    endpoint::Endpoint,
    matching::Matching,
    registry::NO_SUCH_INSTANCE,
    requests::Requests,
    topology::{self, Role, Topology},
};
use crate::{
    Error, Fault, Limits,
    fault::printable,
    flavour::Flavour,
    instance_host::InstanceHost,
    port::Quirks,
    session::{OutgoingBatch, Peer, Protocol, SendFrame, Setback, Splice, Tag},
    wire::{
        self, Call,
        link::{self as frames, Control, Fields, Text},
    },
};

pub(super) struct LinkProtocol<F: Flavour> {
    pub endpoint: Endpoint<F>,
    /// Belongs to the session that drives this, and to no later one.
    pub connection: Connection,
    topology: &'static dyn Topology,
}

impl<F: Flavour> LinkProtocol<F> {
    pub fn new(quirks: Quirks, limits: Limits) -> Self {
        let topology = topology::of(quirks);
        Self {
            endpoint: Endpoint::new(
                limits,
                Requests::new(topology.last_request_id()),
                topology.has_one_peer(),
            ),
            connection: Connection::new(Stage::Handshake(Handshake::default())),
            topology,
        }
    }

    /// Ends the handshake, and gives the frames that were kept during it.
    pub fn start_running(&mut self) -> Backlog {
        let Role { exports, mirrors } = self.role();
        // A link that has only instances must still show that it pings and says goodbye.
        if self.endpoint.instances.are_used() && !exports && !mirrors {
            self.connection.greeting.offer();
        }
        self.connection.start_running(exports)
    }

    pub fn reset_unoffered(&mut self) {
        if let Some(offer) = &self.connection.offer {
            self.endpoint.mirrors.reset_unoffered(offer);
        }
    }

    pub fn role(&self) -> Role {
        let Endpoint { exports, mirrors, .. } = &self.endpoint;
        Role { exports: !exports.is_empty(), mirrors: !mirrors.is_empty() }
    }

    /// Refuses `what`, such as "calls", on a broadcast.
    pub fn check_one_peer(&self, what: &str) -> Result<(), Error> {
        if self.topology.has_one_peer() {
            return Ok(());
        }
        Err(Error::Usage(format!("{what} need a port with one peer, and this one has many")))
    }

    /// Comes before every frame, since the listener of the last may have refused the peer.
    #[inline]
    fn check_not_refused(&self) -> Result<(), Error> {
        let refusal = self.endpoint.handle.0.outbox.refusal();
        refusal.map_or(Ok(()), |reason| Err(Error::Refused(reason.into())))
    }

    /// Delivers the usual frame in one pass, and says if it did. Whatever else it is, good or bad,
    /// nothing has happened yet and `handle` takes it from the start.
    #[inline]
    fn deliver_plain_emit(&mut self, text: &str) -> bool {
        let Some((name, arguments)) = frames::split_plain_emit(text) else { return false };
        let Endpoint { mirrors, limits, .. } = &mut self.endpoint;
        self.connection.is_running()
            && !self.connection.batch.is_open()
            && wire::check_bounds(text, limits).is_ok()
            && matches!(
                mirrors.deliver(&mut Call::new(name, arguments, None), arguments, false),
                Ok(true)
            )
    }

    fn handle(&mut self, text: &str, peer: &mut Peer) -> Result<(), Setback> {
        let mut fields = Fields::parse(text, &self.endpoint.limits)?;
        if self.endpoint.handle.0.matching.get() == Matching::Compatible {
            fields.drop_shapes();
        }
        if self.belongs_to_batch(&fields) {
            return Ok(self.gather(&fields, text, peer)?);
        }
        self.endpoint.start_batch();
        self.catch_up_for(&fields);
        self.dispatch(fields, text, peer)
    }

    fn dispatch(&mut self, fields: Fields<'_>, text: &str, peer: &mut Peer) -> Result<(), Setback> {
        if let Some(name) = self.instance_of(&fields) {
            peer.hear();
            if !self.keep_for_run(None, &fields, text)? {
                self.endpoint.on_instance(&name, &fields, text)?;
            }
            return Ok(());
        }
        match (&fields.signal, fields.control()) {
            (Some(Text(name)), _) if name == frames::INIT => self.on_init(&fields, peer)?,
            (Some(Text(name)), _) if fields.call.is_true() && self.topology.has_one_peer() => {
                peer.hear();
                if !self.keep_for_run(None, &fields, text)? {
                    self.on_call(name, &fields)?;
                }
            }
            (Some(Text(name)), _) => {
                if self.topology.admits_emit(&self.connection) {
                    peer.hear();
                    if !self.keep_for_run(Some(name), &fields, text)? {
                        self.on_emit(name, &fields)?;
                    }
                }
            }
            (None, Some(Control::Ping)) => self.topology.on_ping(self.role(), peer),
            (None, Some(Control::Pong)) => self.topology.on_pong(&fields, peer)?,
            (None, Some(control)) => {
                if self.topology.admits_control(&control, &self.connection, peer)
                    && !self.keep_for_run(None, &fields, text)?
                {
                    self.on_control(control, &fields, peer)?;
                }
            }
            (None, None) => return Err(Fault::malformed("it has no field `signal`").into()),
        }
        Ok(())
    }

    /// A plain peer may use the key for something else, but then we have no instances.
    #[inline]
    fn instance_of(&self, fields: &Fields<'_>) -> Option<String> {
        self.endpoint.instances.are_used().then(|| fields.instance.get())?
    }

    /// Starts and ends the instances that other tasks have left for this one.
    fn catch_up(&mut self) {
        if self.connection.is_running() {
            self.endpoint.catch_up();
        }
    }

    /// Catches up before a frame of an instance, which a listener may just have released.
    fn catch_up_for(&mut self, fields: &Fields<'_>) {
        if fields.instance.text().is_some() {
            self.catch_up();
        }
    }

    /// Puts the frame in the backlog unless the link runs, and says if it did.
    fn keep_for_run(
        &mut self,
        signal: Option<&str>,
        fields: &Fields<'_>,
        text: &str,
    ) -> Result<bool, Error> {
        let Stage::Handshake(handshake) = &mut self.connection.stage else { return Ok(false) };
        let missing = handshake.missing_states.iter().position(|state| Some(*state) == signal);
        handshake.steps += u64::from(fields.current.is_true() || missing.is_some());
        if let Some(index) = missing {
            handshake.missing_states.remove(index);
        }
        handshake.backlog.push(Kept::new(signal, text, 0), &self.endpoint.limits)?;
        Ok(true)
    }

    fn on_init(&mut self, fields: &Fields<'_>, peer: &mut Peer) -> Result<(), Setback> {
        let (role, limits) = (self.role(), &self.endpoint.limits);
        let offer = self.topology.on_init(fields, limits, role, &mut self.connection, peer)?;
        if self.topology.carries_splices() {
            self.endpoint.exports.take_splices(fields, limits);
        }
        if let Some(offer) = offer {
            self.endpoint.mirrors.check(&offer)?;
            self.endpoint.handle.0.peer_has_calls.store(offer.has_calls(), Ordering::Relaxed);
            self.connection.offer = Some(offer);
            self.connection.skip_unoffered_states();
            if self.connection.is_running() {
                self.reset_unoffered();
            }
        }
        Ok(())
    }

    fn on_call(&mut self, name: &str, fields: &Fields<'_>) -> Result<(), Fault> {
        let Endpoint { handle, exports, calls, .. } = &mut self.endpoint;
        // A link without instances must not take an instance's call for its own of that name.
        let answerer = match fields.instance.text() {
            Some(_) => Err(NO_SUCH_INSTANCE),
            None => exports.answerer(name),
        };
        calls.start(name, fields, answerer, &handle.0)
    }

    fn on_emit(&mut self, name: &str, fields: &Fields<'_>) -> Result<(), Fault> {
        let request = fields.request_id()?;
        let outcome = match request {
            // A peer may have exported a signal of this name.
            Some(id) if name == wire::instance::OPEN && !self.connection.is_offered(name) => {
                self.endpoint.instances.on_open(id, fields)
            }
            _ => self.emit_and_reply(name, request, fields),
        };
        if let (Err(fault), Some(id)) = (&outcome, request) {
            self.endpoint.handle.0.outbox.push(Tag::Link, frames::refusal(id, fault).as_bytes());
        }
        outcome
    }

    fn emit_and_reply(
        &mut self,
        name: &str,
        request: Option<u64>,
        fields: &Fields<'_>,
    ) -> Result<(), Fault> {
        let Endpoint { handle, limits, mirrors, .. } = &mut self.endpoint;
        let arguments = fields.arguments(limits)?;
        let mut call = Call::new(name, &arguments, request);
        let is_mirrored = mirrors.deliver_frame(&mut call, &arguments, fields, limits)?;
        if !is_mirrored && !self.connection.is_offered(name) {
            return Err(Fault::UnknownSignal { name: printable(name) });
        }
        if let Some(replies) = &mut call.replies
            && (call.has_listeners || self.topology.replies_without_listeners())
        {
            handle.0.outbox.push(Tag::Link, replies.finish(name, &["}"], limits)?);
        }
        Ok(())
    }

    fn on_control(
        &mut self,
        control: Control,
        fields: &Fields<'_>,
        peer: &mut Peer,
    ) -> Result<(), Fault> {
        let unknown = |kind: &str| Fault::malformed(format_args!("unknown `link` frame `{kind}`"));
        match control {
            Control::Reply => {
                let id = fields.request_id()?.ok_or_else(|| unknown("reply"))?;
                if self.endpoint.on_instance_reply(id, fields) {
                    return Ok(());
                }
                let Endpoint { handle, limits, .. } = &self.endpoint;
                let answer = match fields.refusal.get::<String>() {
                    Some(reason) => Err(Error::Unanswered(printable(reason))),
                    None => fields.arguments(limits).map(String::from).map_err(Error::from),
                };
                handle.0.requests.settle(id, answer);
            }
            Control::Cancel => {
                let id = fields.request_id()?.ok_or_else(|| unknown("cancel"))?;
                self.endpoint.calls.cancel(id)?;
            }
            Control::Gone => {
                let Endpoint { limits, mirrors, .. } = &mut self.endpoint;
                let names = wire::names(&fields.arguments(limits)?, limits);
                names.map_err(Fault::malformed)?.iter().for_each(|name| mirrors.end(name));
                self.endpoint.close_if_done();
            }
            Control::Bye => {
                peer.leave();
                self.input_ended();
            }
            // These are answered during a handshake too, so `handle` has taken them.
            Control::Ping | Control::Pong => {}
            // It is late for a link without instances, which has refused the request for one.
            Control::Close if fields.instance.text().is_some() => {}
            Control::Close => return Err(unknown("close")),
            Control::Unknown(kind) => return Err(unknown(&kind)),
        }
        Ok(())
    }
}

impl<F: Flavour> Protocol for LinkProtocol<F> {
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error> {
        self.check_not_refused()?;
        if self.deliver_plain_emit(text) {
            peer.hear();
            return Ok(());
        }
        self.handle(text, peer).or_else(|setback| setback.survive(self))
    }

    #[inline]
    fn poll_work(&mut self, cx: &Context<'_>) {
        self.endpoint.poll_calls(cx);
        if self.endpoint.instances.are_used() {
            // The waker is left first, so that no other task's change goes unseen. The session
            // looks at the queue's errors itself.
            let _ = self.endpoint.handle.0.outbox.watch(cx.waker());
            self.catch_up();
        }
    }

    fn report(&mut self, fault: &Fault) {
        self.doubt_lists_after(fault);
        self.endpoint.report(fault);
    }

    fn resync(&mut self) {
        let role = self.role();
        if role.mirrors || !self.connection.is_running() {
            self.connection.greeting.ask();
        } else if role.exports {
            self.connection.greeting.offer();
        }
    }

    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)> {
        // Any frame but a heartbeat would end the batch at the peer.
        if peer.outgoing_batch == OutgoingBatch::Open {
            return heartbeat(peer).map(|frame| (Tag::Link, frame));
        }
        self.greet_for_changes(peer);
        let greeting = &mut self.connection.greeting;
        let frame =
            greeting.next_frame(&mut self.endpoint).or_else(|| heartbeat(peer)).or_else(|| {
                let exports = &self.endpoint.exports;
                self.topology.takes_controls(peer).then(|| greeting.first_gone_frame(exports))?
            });
        frame.map(|frame| (Tag::Link, frame))
    }

    #[inline]
    fn dequeued(&mut self, tag: Tag, text: &str) {
        match tag {
            Tag::State(key) => self.endpoint.exports.note_state(key, text),
            Tag::Latest(latest) => self.dequeued(Tag::State(latest.key), &latest.frame),
            Tag::Splice(splice) => self.pass_splice(*splice),
            Tag::SnapshotsSent => {
                if let Some(instances) = self.endpoint.instances.get() {
                    instances.on_snapshots_sent();
                }
            }
            Tag::Fault(fault) => self.report(&fault),
            Tag::OwnerGone(key)
                if self.endpoint.exports.note_gone(key) && !self.endpoint.close_if_done() =>
            {
                self.connection.greeting.announce_gone();
            }
            _ => {}
        }
    }

    fn send_splice(&mut self, splice: Splice, send: SendFrame<'_>) -> Result<(), Error> {
        self.send_to_list(splice, send)
    }

    fn longest_in_batch(&self) -> usize {
        self.endpoint.limits.max_frame_bytes.saturating_sub(frames::MORE.len())
    }

    fn poll_batch(&mut self, cx: &mut Context<'_>, peer: &mut Peer) -> Result<(), Error> {
        let Err(fault) = self.connection.batch.check_time(cx, &self.endpoint.limits) else {
            return Ok(());
        };
        self.endpoint.report(&fault);
        self.apply_batch(peer)
    }

    fn skipped(&mut self, text: &str, fault: &Fault) {
        let Endpoint { handle, limits, .. } = &self.endpoint;
        if let Ok(fields) = Fields::parse(text, limits)
            && let Ok(Some(id)) = fields.request_id()
        {
            if fields.signal.is_some() {
                handle.0.requests.settle(id, Err(fault.clone().into()));
            } else if let (Some(Control::Reply), None) = (fields.control(), fields.refusal.text()) {
                // The peer would otherwise wait for this reply until its timeout.
                handle.0.outbox.push(Tag::Link, frames::refusal(id, fault).as_bytes());
            }
        }
        self.endpoint.report(fault);
    }

    fn goodbye(&mut self, peer: &Peer) -> Option<(Tag, String)> {
        self.topology.says_goodbye(self.role(), peer).then(|| (Tag::Link, frames::BYE.into()))
    }

    fn input_ended(&mut self) {
        self.drop_batch();
        if self.connection.is_running() && !self.endpoint.handle.0.outbox.awaits_next_connection() {
            self.catch_up();
            self.endpoint.end_input();
        }
    }

    #[inline]
    fn wants_input(&self) -> bool {
        self.connection.wants_input()
    }
}

fn heartbeat(peer: &mut Peer) -> Option<String> {
    let pong = peer.pong.take().then(|| frames::PONG.into());
    pong.or_else(|| peer.ping.take().then(|| frames::PING.into()))
}
