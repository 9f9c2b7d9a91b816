//! A queued listener that gets every call.

use std::rc::Rc;
use std::sync::Arc;

use super::list::Handler;
use super::primitives::{Lock, MaybeSend, Ptr};
use crate::fifo::Fifo;
use crate::inbox::{Inbox, Listener, Receiver, Sender};
use crate::shape::{Args, OwnedArgs};

/// Adds a listener to the inbox, and returns it with the handler that feeds it.
pub(super) fn add<App: ?Sized, T: 'static>(
    inbox: &Inbox<App>,
    call: impl FnMut(&mut App, T) + 'static,
) -> (Rc<Listener<App>>, SignalEnd<T>) {
    let calls = Ptr::new(Lock::new(Fifo::default()));
    let receiver = InboxEnd { calls: Ptr::clone(&calls), fetched: Fifo::default(), call };
    let sender = inbox.new_sender();
    let listener = inbox.add_listener(&sender, Box::new(receiver), None);
    (listener, SignalEnd { calls, sender })
}

pub(super) struct SignalEnd<T> {
    calls: Ptr<Lock<Fifo<T>>>,
    sender: Arc<Sender>,
}

impl<S: OwnedArgs<Owned = T>, T: MaybeSend + 'static> Handler<S> for SignalEnd<T> {
    fn call(&self, args: Args<S>) -> Option<()> {
        let arguments = S::to_owned(args);
        // The lock spans the send, so that racing emits put tickets and arguments in one order.
        let mut calls = self.calls.lock();
        let sent = self.sender.send(None)?;
        calls.push(arguments);
        drop(calls);
        self.sender.wake(sent.wakeup);
        Some(())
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
    calls: Ptr<Lock<Fifo<T>>>,
    /// The oldest calls, which are taken in bulk to spare a lock for each.
    fetched: Fifo<T>,
    call: F,
}

impl<App: ?Sized, T, F: FnMut(&mut App, T)> Receiver<App> for InboxEnd<T, F> {
    fn run_next(&mut self, app: &mut App) {
        if let Some(arguments) = self.fetched.pop_or_refill(|| self.calls.lock()) {
            (self.call)(app, arguments);
        }
    }
}
