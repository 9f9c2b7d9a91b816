//! The `connect*` methods that take an inbox.

use std::time::Duration;

use super::connection::Connection;
use super::control::Outcome;
use super::primitives::MaybeSend;
use super::signal::{Combined, Listen, Route, ScopedSignal, Signal, for_each_connector};
use super::{every, latest, timed};
use crate::inbox::{Inbox, Rate};
use crate::ordering::OrderError;
use crate::shape::{AcceptsQueued, Shape};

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
                let merge = latest::merge_for::<$S>(self.is_of_state());
                let (listener, handler) = latest::add(inbox, inbox.new_sender(), merge, move |app, arguments| {
                    <$S>::call_queued(&mut listener, app, arguments);
                });
                self.attach(|_| handler).tied_to(&listener)
            }

            /// Like [`connect_queued_latest`](Self::connect_queued_latest), but the call is due once
            /// the signal has been quiet for `wait`. Use it for a search box or an autosave.
            ///
            /// ```
            #[doc = example!(use {Inbox, State})]
            /// use std::time::Duration;
            ///
            /// let (query, inbox) = (State::new(""), Inbox::<Vec<&str>>::new());
            /// let wait = Duration::from_millis(300);
            /// query.signal().connect_debounced(&inbox, wait, |searches, new, _old| searches.push(new));
            /// query.set("s");
            /// query.set("si");
            ///
            /// let mut searches = Vec::new();
            /// inbox.flush(&mut searches);
            /// assert_eq!(searches, ["si"]);
            /// ```
            ///
            /// The event loop learns of the time from [`Inbox::next_due`] or [`Inbox::ready_with`].
            /// The last emit arrives even if the signal's owner is dropped; disconnecting discards it.
            ///
            /// # Panics
            ///
            /// On `wasm32-unknown-unknown`, unless the inbox was made by [`Inbox::with_clock`].
            #[track_caller]
            pub fn connect_debounced<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, wait: Duration, mut listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let merge = latest::merge_for::<$S>(self.is_of_state());
                let (listener, handler) = timed::add(inbox, Rate::Debounced { wait }, merge, move |app, arguments| {
                    <$S>::call_queued(&mut listener, app, arguments);
                });
                self.attach(|_| handler).tied_to(&listener)
            }

            /// Like [`connect_queued_latest`](Self::connect_queued_latest), but the listener runs at
            /// most once a `period`. The first emit is due at once. Later ones are due `period` after
            /// the listener's last call began, and only the newest is kept.
            ///
            /// ```
            #[doc = example!(use {Emitter, Inbox})]
            /// use std::time::Duration;
            ///
            /// let (progress, inbox) = (Emitter::<fn(&u8)>::new(), Inbox::<Vec<u8>>::new());
            /// let period = Duration::from_secs(60);
            /// progress.signal().connect_throttled(&inbox, period, |shown, percent| shown.push(percent));
            ///
            /// let mut shown = Vec::new();
            /// for percent in [10, 20, 30] {
            ///     progress.emit(&percent);
            ///     inbox.drain(&mut shown);
            /// }
            /// assert_eq!(shown, [10]);
            /// inbox.flush(&mut shown);
            /// assert_eq!(shown, [10, 30]);
            /// ```
            ///
            /// The last emit arrives as for [`connect_debounced`](Self::connect_debounced).
            ///
            /// # Panics
            ///
            /// On `wasm32-unknown-unknown`, unless the inbox was made by [`Inbox::with_clock`].
            #[track_caller]
            pub fn connect_throttled<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, period: Duration, mut listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let merge = latest::merge_for::<$S>(self.is_of_state());
                let (listener, handler) = timed::add(inbox, Rate::Throttled { period }, merge, move |app, arguments| {
                    <$S>::call_queued(&mut listener, app, arguments);
                });
                self.attach(|_| handler).tied_to(&listener)
            }
        }
    };
}

for_each_connector!(queued_methods);
