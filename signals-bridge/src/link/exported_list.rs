//! An exported list as its peer has it, and the frame that each splice becomes.

use std::mem;

use crate::{
    Fault, Limits,
    port::SendError,
    session::{SendFrame, Splice},
    wire::{Arguments, Item, link as frames},
};

pub(super) struct ExportedList {
    pub name: &'static str,
    head: String,
    tail: String,
    /// The items after the last splice that left the queue.
    items: Vec<Item>,
    /// The size of their JSON, with a comma each.
    bytes: usize,
    /// The last whole value that was sent, if that is all that the peer knows.
    sent: Option<String>,
    /// Whether `items` has changed since `sent`, so that a splice would not fit.
    is_peer_behind: bool,
    pub takes_splices: bool,
}

impl ExportedList {
    pub fn new(
        name: &'static str,
        head: String,
        tail: &str,
        items: Vec<Item>,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let (tail, bytes, sent) = (tail.into(), size(&items), None);
        let mut list = Self {
            name,
            head,
            tail,
            items,
            bytes,
            sent,
            is_peer_behind: false,
            takes_splices: false,
        };
        list.sent = Some(list.whole(limits)?);
        Ok(list)
    }

    /// The frame for a handshake, which agrees with those that follow it.
    pub fn snapshot(&mut self, limits: &Limits) -> Result<String, Fault> {
        let snapshot = self.sent.clone().map_or_else(|| self.whole(limits), Ok);
        self.is_peer_behind |= snapshot.is_err();
        snapshot
    }

    /// Sends the splice, or else the whole value. After a failure the next change is sent whole.
    pub fn send(
        &mut self,
        splice: Splice,
        limits: &Limits,
        send: SendFrame<'_>,
    ) -> Result<(), SendError> {
        let Splice { at, removed, added, is_followed, .. } = splice;
        let range = at..at + removed;
        let bytes = self.bytes - size(&self.items[range.clone()]) + size(&added);
        let is_spliced = self.takes_splices && !self.is_peer_behind;
        // A list that outgrows a frame could not be given to a mirror that asks again.
        let outcome = (is_spliced && bytes <= limits.max_frame_bytes).then(|| {
            let head = frames::splice_head(&self.head, at, removed);
            send(&self.frame(&head, &added, limits).map_err(SendError::Skipped)?)
        });
        if let Some(Ok(())) = outcome {
            self.sent = None;
        } else if !mem::replace(&mut self.is_peer_behind, true) && self.sent.is_none() {
            self.sent = self.whole(limits).ok();
        }
        self.items.splice(range, added);
        self.bytes = bytes;
        if self.items.len() < self.items.capacity() / 4 {
            self.items.shrink_to(2 * self.items.len());
        }
        match outcome {
            Some(outcome) => outcome,
            None if is_followed => Ok(()),
            None => self.send_whole(limits, send),
        }
    }

    /// Takes in a splice that nobody is sent, without making a whole value of it.
    pub fn pass(&mut self, splice: Splice, limits: &Limits) -> Result<(), SendError> {
        let takes_splices = mem::replace(&mut self.takes_splices, true);
        let outcome = self.send(splice, limits, &mut |_| Ok(()));
        self.takes_splices = takes_splices;
        outcome
    }

    fn send_whole(&mut self, limits: &Limits, send: SendFrame<'_>) -> Result<(), SendError> {
        let frame = self.whole(limits).map_err(SendError::Skipped)?;
        send(&frame)?;
        (self.sent, self.is_peer_behind) = (Some(frame), false);
        Ok(())
    }

    fn whole(&self, limits: &Limits) -> Result<String, Fault> {
        let (bytes, limit) = (self.bytes, limits.max_frame_bytes);
        if bytes > limit {
            let cause = format!("its items have {bytes} bytes, and `max_frame_bytes` is {limit}");
            return Err(Fault::unsendable(self.name, cause));
        }
        self.frame(&self.head, &self.items, limits)
    }

    fn frame(&self, head: &str, items: &[Item], limits: &Limits) -> Result<String, Fault> {
        let mut arguments = Arguments::new(&[head]);
        arguments.push_items(items.iter());
        Ok(String::from_utf8_lossy(arguments.finish(self.name, &[&self.tail], limits)?)
            .into_owned())
    }
}

/// The size of these items' JSON, with a comma each.
pub(super) fn size(items: &[Item]) -> usize {
    items.iter().flatten().map(|json| json.len() + 1).sum()
}
