//! The `connect_queued*` methods.

use super::connection::Connection;
use super::control::Outcome;
use super::primitives::MaybeSend;
use super::signal::{Combined, Listen, Route, ScopedSignal, Signal, for_each_connector};
use super::{every, latest};
use crate::inbox::Inbox;
use crate::ordering::OrderError;
use crate::shape::{AcceptsQueued, OwnedArgs, Shape};

macro_rules! queued_methods {
    ([$($header:tt)*] $S:ty, $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects a listener that runs later, in [`Inbox::drain`], with `&mut` access to the
            /// app and its arguments by value. It is `FnMut`, and need not be `Send`.
            ///
            /// ```
            #[doc = example!(use {Emitter, Inbox})]
            ///
            /// let (opened, inbox) = (Emitter::<fn(&str)>::new(), Inbox::<Vec<String>>::new());
            /// opened.signal().connect_queued(&inbox, |recent, path| recent.push(path));
            /// opened.emit("notes.txt");
            ///
            /// let mut recent = Vec::new();
            /// inbox.drain(&mut recent);
            /// assert_eq!(recent, ["notes.txt"]);
            /// ```
            ///
            /// No call is lost, so the inbox grows if emits outrun its drains. Disconnecting
            /// discards the pending calls; dropping the signal's owner does not. Muting is judged
            /// at the emit.
            ///
            /// # States bound both ways
            ///
            /// Two states that set each other through an inbox may never settle, even with
            /// `set_if_changed`: a call carries the value of its emit, so two values can chase
            /// each other for ever. Have each listener ignore its arguments, and pass the source's
            /// current value to `set_if_changed`.
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_queued<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, mut listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let (listener, handler) = every::add(inbox, move |app, arguments| {
                    <$S>::call_queued(&mut listener, app, arguments);
                });
                self.attach(|_| handler).tied_to(&listener)
            }

            /// Like [`connect_queued`](Self::connect_queued), but only this listener's newest
            /// pending call is kept, in the place of its emit. Use it for progress, and whenever
            /// the producer may outrun the drain. A call that a running drain is to make stays.
            ///
            /// On a state, `old` is that of the first call that was replaced, and may equal `new`.
            ///
            /// ```
            #[doc = example!(use {Inbox, State})]
            ///
            /// let (percent, inbox) = (State::new(0), Inbox::<Vec<(u8, u8)>>::new());
            /// percent.signal().connect_queued_latest(&inbox, |steps, new, old| steps.push((old, new)));
            /// percent.set(40);
            /// percent.set(90);
            ///
            /// let mut steps = Vec::new();
            /// inbox.drain(&mut steps);
            /// assert_eq!(steps, [(0, 90)]);
            /// ```
            ///
            /// Two states that set each other this way may never settle either. Have each listener
            /// pass the source's current value, and not its argument, to `set_if_changed`.
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_queued_latest<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, mut listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let merge: latest::Merge<_> =
                    if self.is_of_state() { <$S as OwnedArgs>::swap_old } else { |_, _| () };
                let (listener, handler) = latest::add(inbox, merge, move |app, arguments| {
                    <$S>::call_queued(&mut listener, app, arguments);
                });
                self.attach(|_| handler).tied_to(&listener)
            }
        }
    };
}

for_each_connector!(queued_methods);
