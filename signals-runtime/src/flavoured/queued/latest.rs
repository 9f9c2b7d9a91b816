//! A queued listener whose newest call replaces the one that waits.

use std::any::Any;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use super::list::Handler;
use super::primitives::{Lock, MaybeSend, Ptr};
use crate::inbox::{Inbox, Listener, Receiver, Replaceable, Sender, Sent, Serial};
use crate::shape::{Args, OwnedArgs};

/// Takes a newer call and the one that it replaces, and moves over what is to be kept.
pub(super) type Merge<T> = fn(&mut T, &mut T);

/// A state's call keeps the `old` of the one that it replaces.
pub(super) fn merge_for<S: OwnedArgs>(is_of_state: bool) -> Merge<S::Owned> {
    if is_of_state { S::swap_old } else { |_, _| () }
}

/// Adds a listener to the inbox, and returns it with the handler that feeds it.
pub(super) fn add<App: ?Sized, T: 'static>(
    inbox: &Inbox<App>,
    sender: Arc<Sender>,
    merge: Merge<T>,
    call: impl FnMut(&mut App, T) + 'static,
) -> (Rc<Listener<App>>, SignalEnd<T>) {
    let calls = Ptr::new(Calls { waiting: Lock::new(VecDeque::new()), merge });
    let receiver = InboxEnd { calls: Ptr::clone(&calls), call };
    let listener =
        inbox.add_listener(&sender, Box::new(receiver), Some(Box::new(Ptr::clone(&calls))));
    (listener, SignalEnd { calls, sender })
}

struct Calls<T> {
    /// By serial: at most one call for each running drain, and one that none has claimed.
    waiting: Lock<VecDeque<(Serial, T)>>,
    merge: Merge<T>,
}

fn position<T>(waiting: &VecDeque<(Serial, T)>, serial: Serial) -> Option<usize> {
    waiting.binary_search_by_key(&serial, |(serial, _)| *serial).ok()
}

impl<T: 'static> Replaceable for Ptr<Calls<T>> {
    fn contains(&self, serial: Serial) -> bool {
        position(&self.waiting.lock(), serial).is_some()
    }

    fn merge_into_next(&self, serial: Serial) -> Option<Box<dyn Any>> {
        let mut waiting = self.waiting.lock();
        let index = position(&waiting, serial)?;
        let (_, mut older) = waiting.remove(index)?;
        (self.merge)(&mut waiting[index].1, &mut older);
        Some(Box::new(older))
    }
}

pub(super) struct SignalEnd<T> {
    calls: Ptr<Calls<T>>,
    pub(super) sender: Arc<Sender>,
}

impl<T> SignalEnd<T> {
    /// Queues a call with `send`, which is given the call that it may replace.
    #[inline]
    pub(super) fn push(
        &self,
        mut arguments: T,
        send: impl FnOnce(Option<Serial>) -> Option<Sent>,
    ) -> Option<()> {
        // The lock spans the send, so that racing emits put tickets and arguments in one order.
        let mut waiting = self.calls.waiting.lock();
        let sent = send(waiting.back().map(|(serial, _)| *serial))?;
        let mut replaced = if sent.has_replaced { waiting.pop_back() } else { None };
        if let Some((_, older)) = &mut replaced {
            (self.calls.merge)(&mut arguments, older);
        }
        waiting.push_back((sent.serial, arguments));
        drop(waiting);
        self.sender.wake(sent.wakeup);
        Some(())
    }
}

impl<S: OwnedArgs<Owned = T>, T: MaybeSend + 'static> Handler<S> for SignalEnd<T> {
    fn call(&self, args: Args<S>) -> Option<()> {
        self.push(S::to_owned(args), |older| self.sender.send(older))
    }

    fn revoke(&self) {
        self.sender.cancel();
    }
}

impl<T> Drop for SignalEnd<T> {
    fn drop(&mut self) {
        self.sender.close();
    }
}

struct InboxEnd<T, F> {
    calls: Ptr<Calls<T>>,
    call: F,
}

impl<App: ?Sized, T, F: FnMut(&mut App, T)> Receiver<App> for InboxEnd<T, F> {
    fn run_next(&mut self, app: &mut App) {
        let oldest = self.calls.waiting.lock().pop_front();
        if let Some((_, arguments)) = oldest {
            (self.call)(app, arguments);
        }
    }
}
