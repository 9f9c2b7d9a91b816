//! This flavour's queue of the values that are to be delivered.

use super::node::Node;
use super::primitives::{FLAVOUR, Ptr, Weak};
use crate::delivery::queue::{Place, Queue, schedule};
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

/// Delivers a value that was queued at this place. It is a trait so that marking, which delivery
/// itself uses, need not import it.
pub(super) trait Job {
    fn run(self: &Ptr<Self>, place: Place, panic: &mut FirstPanic);
}

// It is weak, so that a value that nobody wants any more is freed at once.
per_thread! { static QUEUE: Queue<Weak<Node>> = Queue::new(); }
per_thread! { static SPARE: Spare<(Place, Weak<Node>)> = Spare::new(); }

/// Queues a node. A scope must be open, or be opened next.
#[inline(always)]
pub(super) fn push(place: Place, node: &Ptr<Node>) {
    QUEUE.with(|queue| queue.push(place, Ptr::downgrade(node), start));
}

#[inline(never)]
fn start() -> Vec<(Place, Weak<Node>)> {
    schedule(FLAVOUR, run);
    SPARE.try_with(Spare::take).unwrap_or_default()
}

fn run(panic: &mut FirstPanic) {
    let buffer = QUEUE.with(|queue| {
        queue.run(|place, node| {
            if let Some(node) = node.upgrade() {
                panic.run_with(move |panic| node.run(place, panic));
            }
        })
    });
    _ = SPARE.try_with(|spare| spare.keep(buffer));
}
