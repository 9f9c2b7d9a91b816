//! A debounced or throttled listener: one that keeps its newest call until that is due.

use std::rc::Rc;

use super::latest::{self, Merge};
use super::list::Handler;
use super::primitives::MaybeSend;
use crate::inbox::{Inbox, Listener, Rate, Timer};
use crate::platform::unwind::FirstPanic;
use crate::shape::{Args, OwnedArgs};

/// Adds a listener to the inbox, and returns it with the handler that feeds it.
#[track_caller]
pub(super) fn add<App: ?Sized, T: 'static>(
    inbox: &Inbox<App>,
    rate: Rate,
    merge: Merge<T>,
    mut call: impl FnMut(&mut App, T) + 'static,
) -> (Rc<Listener<App>>, SignalEnd<T>) {
    let sender = inbox.new_sender();
    let timer = Timer::new(&sender, rate);
    let (listener, end) = latest::add(inbox, sender, merge, move |app, arguments| {
        timer.run(|| call(app, arguments));
    });
    (listener, SignalEnd(end))
}

pub(super) struct SignalEnd<T>(latest::SignalEnd<T>);

impl<S: OwnedArgs<Owned = T>, T: MaybeSend + 'static> Handler<S> for SignalEnd<T> {
    fn call(&self, args: Args<S>) -> Option<()> {
        let (sender, arguments) = (&self.0.sender, S::to_owned(args));
        let (mut panic, mut outcome) = (FirstPanic::default(), None);
        let now = sender.now(&mut panic);
        panic.run(|| outcome = self.0.push(arguments, |older| sender.send_timed(older, now)));
        panic.resume();
        outcome
    }

    fn revoke(&self) {
        self.0.sender.cancel();
    }
}
