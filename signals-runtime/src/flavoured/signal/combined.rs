//! Several signals as one. `combine.rs` makes it from the inputs of `all` and `any`.

use std::fmt;

use super::connection::{Connection, Group};
use super::list::Handler;
use super::observer::Signal;
use super::primitives::{Lock, Ptr};
use crate::shape::{Args, Shape};

/// Several signals as one, from [`all`](super::super::api::all) or
/// [`any`](super::super::api::any). It has every `connect*` of a signal without arguments.
///
/// ```
#[doc = example!(use {Emitter, any})]
///
/// let (saved, closed) = (Emitter::<fn(&str)>::new(), Emitter::<fn()>::new());
/// let either = any((saved.signal(), closed.signal()));
/// either.connect_once(|| println!("something happened"));
/// let seen = either.record();
///
/// saved.emit("notes.txt");
/// closed.emit();
/// assert_eq!(seen.take().len(), 2);
/// ```
///
/// A listener adds no reply to any input, and hears one that an earlier listener has stopped. Its
/// connection covers all inputs, and while it is muted no input counts as fired. It ends when it
/// can never fire again: with the last owner of an `any`, and with the owner of an input that an
/// `all` waits for.
#[must_use = "nothing is connected until a `connect*` method is called"]
pub struct Combined<'a> {
    sources: Vec<&'a dyn Source>,
    needs_all: bool,
}

impl<'a> Combined<'a> {
    pub(crate) fn new(sources: Vec<&'a dyn Source>, needs_all: bool) -> Self {
        Self { sources, needs_all }
    }

    pub(crate) fn is_of_state(&self) -> bool {
        false
    }

    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn attach<H: Handler<fn()>>(
        &self,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        let count = self.sources.len();
        let (group, connection) = Group::open();
        let tally = Ptr::new(Lock::new(Tally {
            handler: Some(Ptr::new(make(&connection))),
            has_fired: vec![false; if self.needs_all { count } else { 0 }],
            fired: 0,
            has_lost_input: false,
            unrevoked: count,
        }));
        for (index, source) in self.sources.iter().enumerate() {
            group.add(source.attach_input(Ptr::clone(&tally), index));
        }
        group.complete();
        connection
    }
}

impl fmt::Debug for Combined<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Combined").finish_non_exhaustive()
    }
}

type SharedHandler = Ptr<dyn Handler<fn()>>;

/// What the listeners on all inputs share.
pub(crate) struct Tally {
    /// `None` once it can never fire again.
    handler: Option<SharedHandler>,
    /// For each input that must fire, whether it has. An `any` needs none.
    has_fired: Vec<bool>,
    fired: usize,
    /// Whether an input that must fire has done so for the last time.
    has_lost_input: bool,
    /// How many inputs have not been disconnected by their owners.
    unrevoked: usize,
}

impl Tally {
    /// Notes that an input has fired, and returns the handler if that was the last one needed.
    fn fire(&mut self, index: usize) -> Option<SharedHandler> {
        if let Some(has_fired @ false) = self.has_fired.get_mut(index) {
            *has_fired = true;
            self.fired += 1;
        }
        if self.fired < self.has_fired.len() {
            return None;
        }
        self.has_fired.fill(false);
        self.fired = 0;
        if self.has_lost_input { self.handler.take() } else { self.handler.clone() }
    }

    /// Notes that an input is gone, and returns the handler if it waited for that input.
    fn lose(&mut self, index: usize) -> Option<SharedHandler> {
        let has_fired = *self.has_fired.get(index)?;
        self.has_lost_input = true;
        self.handler.take_if(|_| !has_fired)
    }
}

/// The listener on one input.
struct InputHandler {
    tally: Ptr<Lock<Tally>>,
    index: usize,
    connection: Connection,
}

impl<S: Shape> Handler<S> for InputHandler {
    fn call(&self, _args: Args<S>) -> Option<S::Reply> {
        let mut tally = self.tally.lock();
        let (handler, is_over) = (tally.fire(self.index), tally.handler.is_none());
        drop(tally);
        if let Some(handler) = handler {
            handler.call(());
        }
        if is_over {
            self.connection.disconnect();
        }
        None
    }

    fn only_observes(&self) -> bool {
        true
    }

    fn is_expired(&self) -> bool {
        self.tally.lock().handler.as_ref().is_none_or(|handler| handler.is_expired())
    }

    fn revoke(&self) {
        let mut tally = self.tally.lock();
        tally.unrevoked -= 1;
        if let (0, Some(handler)) = (tally.unrevoked, &tally.handler) {
            handler.revoke();
        }
    }
}

impl Drop for InputHandler {
    fn drop(&mut self) {
        // Bound to a name, so that the user's closure is dropped after the lock is released.
        let _handler = self.tally.lock().lose(self.index);
    }
}

/// A signal of any shape.
pub(crate) trait Source {
    /// Connects the listener of the input with this index.
    #[cfg_attr(feature = "tracing", track_caller)]
    fn attach_input(&self, tally: Ptr<Lock<Tally>>, index: usize) -> Connection;
}

impl<S: Shape> Source for Signal<S> {
    fn attach_input(&self, tally: Ptr<Lock<Tally>>, index: usize) -> Connection {
        self.list().connect_scoped(|own| InputHandler { tally, index, connection: own.clone() })
    }
}
