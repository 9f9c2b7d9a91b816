//! A broadcast port, whose peers come and go as they please.

use std::{mem, task::Context, time::Duration};

use super::rules::{Due, Loss, Rules};
use crate::{
    Error, Fault,
    session::{Peer, Setback},
    timer::Timer,
};

/// Every peer reads each repair, so listeners that come and go quickly must not each cause one.
/// A plain peer buffers its events for much longer than this, and so loses none meanwhile.
const REPAIR_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct ManyPeers {
    lists: Throttle,
    starts: Throttle,
}

impl Rules for ManyPeers {
    fn may_echo(&self) -> bool {
        true
    }

    fn heard(&mut self, _: &mut Peer, _: bool) {}

    /// One peer of another version must not end the port for everybody.
    fn check_version(&self, is_full: Result<bool, Error>) -> Result<bool, Setback> {
        Ok(is_full.map_err(Fault::Port)?)
    }

    /// The events that others asked for pass by too.
    fn unknown_event(&self, _: &str) -> Result<(), Fault> {
        Ok(())
    }

    fn repair(&mut self, loss: Loss, due: &mut Due) {
        match loss {
            Loss::Closed => due.list = true,
            Loss::Ours => due.list |= self.lists.request(),
            // Any peer answers a start with its list.
            Loss::Theirs => due.start |= self.starts.request(),
        }
    }

    fn poll_timers(&mut self, cx: &mut Context<'_>, due: &mut Due) -> Result<(), Error> {
        due.list |= self.lists.is_due(cx);
        due.start |= self.starts.is_due(cx);
        Ok(())
    }
}

/// Grants a request at once, and then one for all that come within the interval.
#[derive(Default)]
struct Throttle {
    pause: Option<Timer>,
    is_requested: bool,
}

impl Throttle {
    fn request(&mut self) -> bool {
        self.is_requested = self.pause.is_some();
        self.pause.get_or_insert_with(|| Timer::after(REPAIR_INTERVAL));
        !self.is_requested
    }

    fn is_due(&mut self, cx: &mut Context<'_>) -> bool {
        self.pause.take_if(|pause| pause.is_up(cx)).is_some()
            && mem::take(&mut self.is_requested)
            && self.request()
    }
}
