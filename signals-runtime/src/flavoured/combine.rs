//! Listening to several signals at once.

use std::fmt;

use super::connection::{Connection, Group};
use super::list::Handler;
use super::primitives::{Lock, MaybeSendSync, Ptr};
use super::signal::{ScopedSignal, Signal};
use super::state::{State, StateReader, StateSignal};
use crate::shape::{Args, Shape};

/// Fires once every input has fired, and then starts over.
///
/// `inputs` is a tuple of up to 12 references to signals or states, of any shapes.
///
/// ```
/// use signals_runtime::{Emitter, State, all};
///
/// let (fonts, user) = (Emitter::<fn()>::new(), State::new(None));
/// all((fonts.signal(), user.signal())).connect(|| println!("ready"));
/// fonts.emit();
/// user.set(Some("ada"));
/// ```
pub fn all<'a>(inputs: impl Inputs<'a>) -> Combined<'a> {
    let sources = inputs.sources();
    Combined { needed: (1 << sources.len()) - 1, sources }
}

/// Fires whenever one of the inputs fires. They are as for [`all`].
pub fn any<'a>(inputs: impl Inputs<'a>) -> Combined<'a> {
    Combined { sources: inputs.sources(), needed: 0 }
}

/// Several signals as one, from [`all`] or [`any`].
#[must_use = "nothing is connected until `connect` is called"]
pub struct Combined<'a> {
    sources: Vec<&'a dyn Source>,
    /// A bit for each input that must have fired.
    needed: u16,
}

impl Combined<'_> {
    /// Connects a listener without arguments, which adds no reply to any input.
    ///
    /// The connection covers all inputs, and lasts until the last of their owners is gone. An
    /// `all` that waits for an input whose owner is gone is removed as a weak listener would be.
    /// While it is muted, no input counts as fired.
    pub fn connect(&self, listener: impl Fn() + MaybeSendSync + 'static) -> Connection {
        let tally = Ptr::new(Tally { needed: self.needed, inputs: Lock::default(), listener });
        let mark = |index: usize| Mark { tally: tally.clone(), bit: 1 << index };
        let sources = self.sources.iter().enumerate();
        let connections = sources.map(|(index, source)| source.attach_mark(mark(index))).collect();
        Connection::whole(Ptr::new(Group(connections)))
    }
}

impl fmt::Debug for Combined<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Combined").finish_non_exhaustive()
    }
}

trait Listener: Fn() + MaybeSendSync {}
impl<F: Fn() + MaybeSendSync> Listener for F {}

struct Tally<F: ?Sized> {
    needed: u16,
    inputs: Lock<Bits>,
    listener: F,
}

/// A bit for each input.
#[derive(Default)]
struct Bits {
    fired: u16,
    gone: u16,
}

/// The listener of one input.
pub struct Mark {
    tally: Ptr<Tally<dyn Listener>>,
    bit: u16,
}

impl Mark {
    fn can_never_fire(&self) -> bool {
        let inputs = self.tally.inputs.lock();
        self.tally.needed & inputs.gone & !inputs.fired != 0
    }
}

impl Drop for Mark {
    fn drop(&mut self) {
        self.tally.inputs.lock().gone |= self.bit;
    }
}

struct Marking {
    mark: Mark,
    connection: Connection,
}

impl<S: Shape> Handler<S> for Marking {
    fn call(&self, _args: Args<S>) -> Option<S::Reply> {
        let Mark { tally, bit } = &self.mark;
        let mut inputs = tally.inputs.lock();
        inputs.fired |= bit;
        if inputs.fired & tally.needed == tally.needed {
            inputs.fired = 0;
            drop(inputs);
            (tally.listener)();
        } else {
            drop(inputs);
            if self.mark.can_never_fire() {
                self.connection.disconnect();
            }
        }
        None
    }

    fn is_expired(&self) -> bool {
        self.mark.can_never_fire()
    }
}

/// A signal of any shape.
pub trait Source {
    /// Connects the mark.
    fn attach_mark(&self, mark: Mark) -> Connection;
}

impl<S: Shape> Source for Signal<S> {
    fn attach_mark(&self, mark: Mark) -> Connection {
        self.list().connect_scoped(|connection| Marking { mark, connection: connection.clone() })
    }
}

/// A signal or a state.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a signal or a state of this flavour",
    note = "pass what an accessor returns, or `emitter.signal()`",
    note = "`signals_runtime::sync` has its own `all` and `any`"
)]
pub trait Input<'a> {
    /// The signal to listen to.
    fn source(self) -> &'a dyn Source;
}

macro_rules! impl_input {
    ($([$($generics:tt)*] $type:ty => $shape:ty;)*) => {$(
        impl<'a, $($generics)*> Input<'a> for &'a $type {
            fn source(self) -> &'a dyn Source {
                let signal: &Signal<$shape> = self;
                signal
            }
        }
    )*};
}

impl_input! {
    [S: Shape] Signal<S> => S;
    [S: Shape] ScopedSignal<S> => S;
    [T] State<T> => fn(&T, &T);
    [T] StateSignal<T> => fn(&T, &T);
    [T] StateReader<T> => fn(&T, &T);
}

/// A tuple of signals or states.
#[diagnostic::on_unimplemented(
    message = "`all` and `any` take one tuple of up to 12 signals or states",
    note = "write `all((first, second))`"
)]
pub trait Inputs<'a> {
    /// The signals to listen to.
    fn sources(self) -> Vec<&'a dyn Source>;
}

macro_rules! impl_inputs {
    ([$($done:tt)*]) => {};
    ([$($index:tt $I:ident)*] $next:tt $Next:ident $($rest:tt)*) => {
        impl<'a, $($I: Input<'a>,)* $Next: Input<'a>> Inputs<'a> for ($($I,)* $Next,) {
            fn sources(self) -> Vec<&'a dyn Source> {
                vec![$(self.$index.source(),)* self.$next.source()]
            }
        }

        impl_inputs!([$($index $I)* $next $Next] $($rest)*);
    };
}

impl_inputs!([] 0 I0 1 I1 2 I2 3 I3 4 I4 5 I5 6 I6 7 I7 8 I8 9 I9 10 I10 11 I11);
