//! `FnMut` listeners, which only the default flavour has.

use std::any::type_name;
use std::cell::RefCell;

use super::flavoured::connection::Connection;
use super::flavoured::list::Handler;
use super::flavoured::signal::{Combined, Listen, Route, ScopedSignal, Signal, for_each_connector};
use crate::ordering::OrderError;
use crate::shape::{AcceptsMut, Args, Shape};

struct Exclusive<F>(RefCell<F>);

impl<S: AcceptsMut<F>, F: 'static> Handler<S> for Exclusive<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let Ok(mut listener) = self.0.try_borrow_mut() else {
            panic!(
                "a `connect_mut` listener was re-entered: its signal was emitted again while `{}` \
                 was running; use `connect` with a `Cell`, or `connect_queued`",
                type_name::<F>()
            )
        };
        Some(S::call_mut(&mut listener, args))
    }
}

macro_rules! connect_mut {
    ([$($header:tt)*] $S:ty, $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects an `FnMut` listener. The `sync` flavour has none, as it would hide a lock.
            ///
            /// ```
            #[doc = example!(use Emitter)]
            ///
            /// let asked = Emitter::<fn() -> u32>::new();
            /// let mut count = 0;
            /// asked.signal().connect_mut(move || {
            ///     count += 1;
            ///     count
            /// });
            /// assert_eq!([asked.collect(), asked.collect()], [[1], [2]]);
            /// ```
            ///
            /// # Panics
            ///
            /// An emit panics if it reaches the listener while the listener is running.
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_mut<F: 'static>(self: $this, listener: F) -> $outcome
            where
                $S: AcceptsMut<F>,
            {
                self.attach(|_| Exclusive(RefCell::new(listener)))
            }
        }
    };
}

for_each_connector!(connect_mut);
