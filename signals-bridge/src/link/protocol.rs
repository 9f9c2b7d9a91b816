//! What a link does with each frame. No I/O happens here.

use std::{collections::VecDeque, mem, sync::Arc};

use super::{
    Call, LinkHandle,
    exports::Exports,
    frames::{self, Fields, Text},
    handshake::{Backlog, Offer},
    mirrors::Mirrors,
};
use crate::{
    Error, Fault, Limits,
    fault::printable,
    flavour::{self, Flavour},
    session::{Peer, Protocol, Setback, Tag},
    wire,
};

pub(super) struct Actor<F: Flavour> {
    pub link: LinkHandle,
    pub limits: Limits,
    pub exports: Exports<F>,
    pub mirrors: Mirrors<F>,
    pub on_fault: Option<Arc<F::OnFault>>,
    pub offer: Option<Offer>,
    /// `None` once the link runs.
    pub backlog: Option<Backlog>,
    /// The states whose first value a new mirror waits for.
    pub missing_states: Vec<&'static str>,
    pub init_due: bool,
    pub ask_due: bool,
    gone_due: bool,
    /// The rest of a handshake that is going out.
    controls: VecDeque<String>,
}

impl<F: Flavour> Actor<F> {
    pub fn new(link: LinkHandle) -> Self {
        Self {
            limits: link.0.limits,
            link,
            exports: Exports::new(),
            mirrors: Mirrors::new(),
            on_fault: None,
            offer: None,
            backlog: Some(Backlog::default()),
            missing_states: Vec::new(),
            init_due: false,
            ask_due: false,
            gone_due: false,
            controls: VecDeque::new(),
        }
    }

    /// Delivers the usual frame in one pass, and says if it did. Whatever else it is, good or bad,
    /// nothing has happened yet and `handle` takes it from the start.
    #[inline]
    fn deliver_plain_emit(&mut self, text: &str) -> bool {
        let Some((name, arguments)) = frames::split_plain_emit(text) else { return false };
        self.backlog.is_none()
            && wire::check_bounds(text, &self.limits).is_ok()
            && matches!(
                self.mirrors.deliver(&mut Call::new(name, arguments, None), arguments, false),
                Ok(true)
            )
    }

    fn handle(&mut self, text: &str, peer: &mut Peer) -> Result<(), Setback> {
        let fields: Fields<'_> = wire::parse_frame(text, &self.limits)?;
        match (&fields.signal, fields.link.get::<String>()) {
            (Some(Text(name)), _) if name == frames::INIT => self.on_init(&fields, peer)?,
            (None, Some(kind)) if kind == "ping" || kind == "pong" => {
                self.on_heartbeat(kind == "ping", peer);
            }
            (None, None) => return Err(Fault::malformed("it has no field `signal`").into()),
            // A late joiner starts at the handshake that it has asked for.
            (Some(_), _) if peer.quirks.broadcast && self.offer.is_none() => {}
            (None, _)
                if peer.quirks.broadcast && self.offer.is_none() && self.backlog.is_some() => {}
            (signal, _) if self.backlog.is_some() => {
                peer.hear();
                let name = signal.as_ref().map_or("", |name| &name.0);
                self.missing_states.retain(|state| *state != name);
                self.backlog.get_or_insert_default().push(name, text, &self.limits)?;
            }
            (Some(Text(name)), _) => {
                peer.hear();
                self.on_emit(name, &fields, peer)?;
            }
            (None, Some(kind)) => self.on_control(&kind, &fields, peer)?,
        }
        Ok(())
    }

    fn on_init(&mut self, fields: &Fields<'_>, peer: &mut Peer) -> Result<(), Setback> {
        let serves_many =
            peer.quirks.broadcast && self.backlog.is_none() && self.mirrors.is_empty();
        let is_full = match wire::check_version(fields.version) {
            // One stranger must not end a broadcast for everybody. Our answer shows it the cause.
            Err(error) if serves_many || (peer.quirks.broadcast && fields.ask.is_true()) => {
                self.init_due |= fields.ask.is_true() && !self.exports.is_empty();
                return Err(Fault::Port(error).into());
            }
            is_full => is_full?,
        };
        let offer = Offer::read(fields, &self.limits)?;
        let may_have_missed_ours = !is_full && peer.quirks.late_start && !peer.ever_heard;
        self.init_due |= (fields.ask.is_true() || may_have_missed_ours) && !self.exports.is_empty();
        if is_full {
            meet_full_peer(peer);
        }
        // A side that only mirrors offers nothing yet. On a broadcast it is a fellow mirror.
        if serves_many || offer.is_empty() && (is_full || peer.quirks.broadcast) {
            if !peer.quirks.broadcast {
                peer.hear();
            }
            return Ok(());
        }
        peer.hear();
        peer.answers_pings = is_full;
        self.mirrors.check(&offer)?;
        self.offer = Some(offer);
        Ok(())
    }

    fn on_heartbeat(&mut self, is_ping: bool, peer: &mut Peer) {
        meet_full_peer(peer);
        if !peer.quirks.broadcast {
            peer.hear();
            peer.owes_goodbye = true;
            peer.pong_due |= is_ping;
        } else if is_ping {
            // Only the owner answers, so that mirrors cannot mistake each other for it.
            peer.pong_due |= !self.exports.is_empty();
        } else {
            peer.hear();
        }
    }

    fn on_emit(&mut self, name: &str, fields: &Fields<'_>, peer: &Peer) -> Result<(), Fault> {
        let outcome = self.emit_and_reply(name, fields, peer);
        if let (Err(fault), Some(id)) = (&outcome, fields.request.get()) {
            self.link.0.outbox.push(Tag::Actor, frames::refusal(id, fault).as_bytes());
        }
        outcome
    }

    fn emit_and_reply(
        &mut self,
        name: &str,
        fields: &Fields<'_>,
        peer: &Peer,
    ) -> Result<(), Fault> {
        let arguments = fields.arguments(&self.limits)?;
        let mut call = Call::new(name, &arguments, fields.request.get());
        let is_mirrored = self.mirrors.deliver(&mut call, &arguments, fields.current.is_true())?;
        if !is_mirrored && !self.offer.as_ref().is_some_and(|offer| offer.has(name)) {
            return Err(Fault::UnknownSignal { name: printable(name) });
        }
        // On a broadcast the first reply wins, so it is left to those who listen to the signal.
        if let Some(replies) = &mut call.replies
            && (call.has_listeners || !peer.quirks.broadcast)
        {
            self.link.0.outbox.push(Tag::Actor, replies.finish(name, "}", &self.limits)?);
        }
        Ok(())
    }

    /// Closes a link whose exported structs and mirrors have all ended, and says if it did.
    fn close_if_done(&self) -> bool {
        let is_done =
            !self.exports.is_empty() && self.exports.are_all_gone() && self.mirrors.is_empty();
        if is_done {
            self.link.close();
        }
        is_done
    }

    fn on_control(
        &mut self,
        kind: &str,
        fields: &Fields<'_>,
        peer: &mut Peer,
    ) -> Result<(), Fault> {
        if !peer.quirks.broadcast {
            peer.hear();
        }
        match (kind, fields.request.get()) {
            ("reply", Some(id)) => {
                let answer = match fields.refusal.get::<String>() {
                    Some(reason) => Err(Error::Unanswered(printable(reason))),
                    None => fields.arguments(&self.limits).map(String::from).map_err(Error::from),
                };
                self.link.settle(id, answer);
            }
            ("gone", _) => {
                let names = wire::names(&fields.arguments(&self.limits)?, &self.limits);
                names.map_err(Fault::malformed)?.iter().for_each(|name| self.mirrors.end(name));
                self.close_if_done();
            }
            ("bye", _) if peer.quirks.broadcast && self.offer.is_none() => {}
            ("bye", _) => {
                peer.has_left = true;
                self.input_ended();
            }
            _ => return Err(Fault::malformed(format_args!("unknown `link` frame `{kind}`"))),
        }
        Ok(())
    }
}

/// On a broadcast, a mirror that was there before the owner need never have been heard.
fn may_be_full(peer: &Peer) -> bool {
    peer.is_full || peer.quirks.broadcast
}

fn meet_full_peer(peer: &mut Peer) {
    if !mem::replace(&mut peer.is_full, true) && !peer.quirks.broadcast {
        // The first pong is our promise to say goodbye.
        (peer.answers_pings, peer.pong_due) = (true, true);
    }
}

impl<F: Flavour> Protocol for Actor<F> {
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error> {
        if self.deliver_plain_emit(text) {
            peer.hear();
            return Ok(());
        }
        self.handle(text, peer).or_else(|setback| setback.survive(self))
    }

    fn report(&mut self, fault: &Fault) {
        flavour::report::<F>(self.on_fault.as_deref(), fault);
    }

    fn resync(&mut self) {
        self.init_due |= !self.exports.is_empty();
        self.ask_due |= !self.mirrors.is_empty() || self.backlog.is_some();
    }

    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)> {
        if self.controls.is_empty() {
            if mem::take(&mut self.init_due) || self.ask_due {
                let asks = mem::take(&mut self.ask_due);
                self.controls.push_back(frames::init(self.exports.entries(), asks));
                self.controls.extend(self.exports.current_states());
                self.gone_due = true;
            } else if mem::take(&mut peer.pong_due) {
                self.controls.push_back(frames::PONG.into());
            } else if mem::take(&mut peer.ping_due) {
                self.controls.push_back(frames::PING.into());
            } else if may_be_full(peer) && mem::take(&mut self.gone_due) {
                self.controls.extend(self.exports.gone_frames());
            }
        }
        self.controls.pop_front().map(|frame| (Tag::Actor, frame))
    }

    #[inline]
    fn dequeued(&mut self, tag: Tag, text: &str) {
        match tag {
            Tag::State(key) => self.exports.note_state(key, text),
            Tag::Fault(fault) => self.report(&fault),
            Tag::OwnerGone(key) if self.exports.note_gone(key) => {
                self.gone_due |= !self.close_if_done();
            }
            _ => {}
        }
    }

    fn skipped(&mut self, text: &str, fault: &Fault) {
        if let Ok(fields @ Fields { signal: Some(_), .. }) = wire::parse_frame(text, &self.limits)
            && let Some(id) = fields.request.get()
        {
            self.link.settle(id, Err(fault.clone().into()));
        }
        self.report(fault);
    }

    fn goodbye(&mut self, peer: &Peer) -> Option<(Tag, String)> {
        let is_one_of_many = peer.quirks.broadcast && self.exports.is_empty();
        (may_be_full(peer) && !is_one_of_many).then(|| (Tag::Actor, frames::BYE.into()))
    }

    fn input_ended(&mut self) {
        if self.backlog.is_none() {
            self.link.fail_requests();
            self.mirrors.end_all();
        }
    }

    fn wants_input(&self) -> bool {
        self.backlog.is_none() || self.offer.is_none() || !self.missing_states.is_empty()
    }
}

impl<F: Flavour> Drop for Actor<F> {
    fn drop(&mut self) {
        self.link.fail_requests();
        self.mirrors.end_all();
    }
}
