//! What a computed value does when it gets its first listener, and when it loses its last.

use std::mem;

use super::list::{CountHook, Extras};
use super::mark::enqueue;
use super::node::{FINAL, Node, UNTOLD};
use super::primitives::{AnyPtr, Lock, Ptr, Weak};
use crate::delivery::scope;
use crate::platform::unwind::FirstPanic;

/// Makes the listeners of a list, which has these extras, those of the node.
pub(crate) fn follow_listeners(node: &Ptr<Node>, extras: &Extras) {
    extras.hook(|| Listening { node: Ptr::downgrade(node), hold: Lock::default() });
}

struct Listening {
    node: Weak<Node>,
    hold: Lock<Hold>,
}

#[derive(Default)]
struct Hold {
    /// It keeps the value alive for as long as it has listeners.
    node: Option<Ptr<Node>>,
    count: usize,
}

impl Listening {
    fn update(&self, node: &Ptr<Node>, extras: &Extras) {
        let mut hold = self.hold.lock();
        let count = extras.count();
        let has_grown = mem::replace(&mut hold.count, count) < count;
        if count == 0 {
            let _released = Self::release(&mut hold);
            return drop(hold);
        }
        if !has_grown && hold.node.is_some() {
            return;
        }
        drop(hold);
        // Connecting counts as a read.
        node.refresh();
        hold = self.hold.lock();
        if extras.count() != 0 && hold.node.is_none() {
            hold.node = Some(Ptr::clone(node));
            let _delivered = Self::begin(node);
            drop(hold);
        }
    }

    fn begin(node: &Ptr<Node>) -> Option<AnyPtr> {
        let mut inner = node.lock();
        inner.is_listened = true;
        // Another thread may have set an input since the refresh.
        inner.must_tell = node.has(UNTOLD);
        if inner.must_tell || node.has(FINAL) {
            enqueue(node, &mut inner);
        }
        node.function().begin_listening()
    }

    fn release(hold: &mut Hold) -> Option<Ptr<Node>> {
        hold.node.take().inspect(|node| node.lock().is_listened = false)
    }
}

impl CountHook for Listening {
    fn changed(&self, extras: &Extras) {
        let Some(node) = self.node.upgrade() else { return };
        let mut panic = FirstPanic::default();
        scope(&mut panic, |panic| _ = panic.run(|| self.update(&node, extras)));
        panic.resume();
    }

    fn close(&self) {
        let _released = Self::release(&mut self.hold.lock());
    }
}
