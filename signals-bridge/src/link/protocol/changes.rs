//! What a link does about batches and splices, in both directions.

use super::LinkProtocol;
use crate::{
    Error, Fault,
    flavour::Flavour,
    link::{entry::Entry, incoming_batch::Held},
    port::SendError,
    session::{OutgoingBatch, Peer, SendFrame, Setback, Splice},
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
            self.endpoint.instances.doubt_lists();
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
        let is_change = self.is_change(fields);
        // A plain peer may use the field for something else, and a batch starts with a change.
        let is_last = !fields.more.is_true() || !(is_change || self.connection.batch.is_open());
        if !is_last {
            peer.hear();
        }
        let held = Held { frame: text.into(), is_change };
        match self.connection.batch.push(held, &self.endpoint.limits) {
            Ok(()) if !is_last => return Ok(()),
            Err(fault) if !is_last => self.endpoint.report(&fault),
            _ => {}
        }
        self.apply_batch(peer)
    }

    /// Whether the frame is a value or a splice for one of our mirrors.
    fn is_change(&self, fields: &Fields<'_>) -> bool {
        fields.signal.as_ref().is_some_and(|name| match self.instance_of(fields) {
            Some(instance) => self.endpoint.instances.has_state(&instance, &name.0),
            None => self.endpoint.mirrors.has_state(&name.0),
        })
    }

    /// The changes go first, so that the listeners of the batch's emits see them all.
    pub(super) fn apply_batch(&mut self, peer: &mut Peer) -> Result<(), Error> {
        let frames = self.connection.batch.take();
        let mut apply = |are_changes| {
            frames.iter().filter(|held| held.is_change == are_changes).try_for_each(|held| {
                let fields = Fields::parse(&held.frame, &self.endpoint.limits);
                (fields.map_err(Setback::from))
                    .and_then(|fields| self.dispatch(fields, &held.frame, peer))
                    .or_else(|setback| setback.survive(self))
            })
        };
        signals_runtime::batch(|| apply(true))?;
        apply(false)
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
