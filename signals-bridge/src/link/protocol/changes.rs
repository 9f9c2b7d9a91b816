//! What a link does about batches and splices, in both directions.

use super::LinkProtocol;
use crate::{
    Error, Fault,
    flavour::Flavour,
    instance_host::InstanceHost,
    link::entry::Entry,
    port::SendError,
    session::{OutgoingBatch, Peer, SendFrame, Splice},
    wire::link::{Control, Fields},
};

impl<F: Flavour> LinkProtocol<F> {
    /// Has our `siginit` name a new mirror's lists, and says whether the peer has yet to be told.
    pub fn want_splices(&mut self, entries: &[Entry]) -> bool {
        let known = &mut self.endpoint.spliced_lists;
        let count = known.len();
        for entry in entries.iter().filter(|entry| entry.is_list) {
            if self.topology.carries_splices() && !known.contains(&entry.name) {
                known.push(entry.name);
            }
        }
        known.len() > count
    }

    pub(super) fn send_to_list(
        &mut self,
        splice: Splice,
        send: SendFrame<'_>,
    ) -> Result<(), Error> {
        let Some(list) = self.endpoint.exports.list(splice.key) else { return Ok(()) };
        match list.send(splice, &self.endpoint.limits, send) {
            Ok(()) => {}
            Err(SendError::Skipped(fault)) => self.endpoint.report(&fault),
            Err(SendError::Failed(error)) => return Err(error),
        }
        Ok(())
    }

    /// A splice leaves the queue unsent. The next snapshot has it.
    pub(super) fn pass_splice(&mut self, splice: Splice) {
        if let Some(list) = self.endpoint.exports.list(splice.key)
            && let Err(SendError::Skipped(fault)) = list.pass(splice, &self.endpoint.limits)
        {
            self.endpoint.report(&fault);
        }
    }

    /// A frame that could not be read at all may have been a splice.
    pub(super) fn doubt_lists_after(&mut self, fault: &Fault) {
        if matches!(fault, Fault::TooLarge { .. } | Fault::TooDeep { .. } | Fault::Gap { .. })
            && self.topology.carries_splices()
        {
            self.endpoint.mirrors.doubt_lists();
            if let Some(instances) = self.endpoint.instances.get_mut() {
                instances.doubt_lists();
            }
        }
    }

    /// Owes a handshake if it is to bring a list's snapshot, or to end a batch that lost its last
    /// frame.
    pub(super) fn greet_for_changes(&mut self, peer: &mut Peer) {
        if self.endpoint.mirrors.take_need_for_snapshot() {
            self.connection.greeting.ask();
        }
        if peer.outgoing_batch == OutgoingBatch::LeftOpen {
            peer.outgoing_batch = OutgoingBatch::None;
            self.connection.greeting.offer();
        }
    }

    #[inline]
    pub(super) fn belongs_to_batch(&self, fields: &Fields<'_>) -> bool {
        (fields.more.is_true() || self.connection.batch.is_open())
            && self.connection.is_running()
            && self.is_batchable(fields)
    }

    fn is_batchable(&self, fields: &Fields<'_>) -> bool {
        if fields.signal.is_none() {
            return !matches!(fields.control(), Some(Control::Ping | Control::Pong | Control::Bye));
        }
        // Among many peers, a fellow mirror may ask for a handshake in the middle of a batch.
        !fields.ask.is_true() || fields.version.text().is_none()
    }

    /// Keeps a frame of a batch, and applies the batch if that is the last.
    pub(super) fn gather(
        &mut self,
        fields: &Fields<'_>,
        text: &str,
        peer: &mut Peer,
    ) -> Result<(), Error> {
        // A plain peer may use the field for something else, and a batch starts with a change.
        // What is a change of an instance is not known while its mirror is being made.
        let may_go_on = self.connection.batch.is_open()
            || self.is_change(fields)
            || self.instance_of(fields).is_some();
        let is_last = !(may_go_on && fields.more.is_true());
        if !is_last {
            peer.hear();
        }
        match self.connection.batch.push(text, &self.endpoint.limits) {
            Ok(()) if !is_last => return Ok(()),
            Err(fault) if !is_last => self.endpoint.report(&fault),
            _ => {}
        }
        self.apply_batch(peer)
    }

    /// Whether the frame is a value or a splice for one of our mirrors.
    fn is_change(&self, fields: &Fields<'_>) -> bool {
        let Some(signal) = &fields.signal else { return false };
        match self.endpoint.instances.get().zip(self.instance_of(fields)) {
            Some((instances, name)) => instances.has_state(&name, &signal.0),
            None => self.endpoint.mirrors.has_state(&signal.0),
        }
    }

    /// Whether the frame answers for an instance after an outage. Its values count as changes only
    /// once that is handled, and another thread's batch may enclose both.
    fn begins_catching_up(&self, fields: &Fields<'_>) -> bool {
        let (None, Some(Control::Reply), Ok(Some(id))) =
            (&fields.signal, fields.control(), fields.request_id())
        else {
            return false;
        };
        self.endpoint.instances.get().is_some_and(|instances| instances.is_asked_after_outage(id))
    }

    /// The changes go first, so that the listeners of the batch's emits see them all.
    pub(super) fn apply_batch(&mut self, peer: &mut Peer) -> Result<(), Error> {
        let frames = self.connection.batch.take();
        // A new mirror gets its held batches first, or they would become one with this.
        self.catch_up();
        self.endpoint.start_batch();
        let (limits, mut others) = (self.endpoint.limits, Vec::new());
        // Each of these was read when it came, so reading it again cannot fail.
        let read = |frame| Fields::parse(frame, &limits).ok().map(|fields| (fields, frame));
        signals_runtime::batch(|| {
            for (fields, frame) in frames.iter().map(String::as_str).filter_map(read) {
                if self.is_change(&fields) || self.begins_catching_up(&fields) {
                    self.apply(fields, frame, peer)?;
                } else {
                    others.push(frame);
                }
            }
            Ok::<_, Error>(())
        })?;
        others.into_iter().filter_map(read).try_for_each(|(fields, frame)| {
            self.catch_up_for(&fields);
            self.apply(fields, frame, peer)
        })
    }

    fn apply(&mut self, fields: Fields<'_>, text: &str, peer: &mut Peer) -> Result<(), Error> {
        self.check_not_refused()?;
        self.dispatch(fields, text, peer).or_else(|setback| setback.survive(self))
    }

    /// Nothing more will arrive, so none of an unfinished batch is applied.
    pub(super) fn drop_batch(&mut self) {
        let missed = self.connection.batch.take().len() as u64;
        // A link that connects again reports one gap for the whole outage.
        if missed > 0 && !self.endpoint.handle.0.outbox.awaits_next_connection() {
            self.endpoint.report(&Fault::gap(Some(missed)));
        }
    }
}
