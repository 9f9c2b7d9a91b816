//! `all` and `any`: listening to several signals at once.

#![expect(private_interfaces, reason = "a hidden method with a private type seals a trait")]

use super::bus::BusSignal;
use super::computed::Computed;
use super::record::Recorder;
use super::signal::{Combined, Once, ScopedSignal, Signal, Source};
use super::state::{State, StateReader, StateSignal};
use super::stream::{Next, SignalStream, UNBOUNDED, buffer_and_feed};
use crate::shape::Shape;

/// Fires once every input has fired, and then starts over.
///
/// `inputs` is a tuple of up to 12 references to signals or states, of any shapes, or a `Vec` of
/// such references of one type. An empty `Vec` never fires.
///
/// ```
#[doc = example!(use {Emitter, State, all})]
///
/// let (fonts, user) = (Emitter::<fn()>::new(), State::new(None));
/// let ready = all((fonts.signal(), user.signal())).record();
/// fonts.emit();
/// assert!(ready.take().is_empty());
/// user.set(Some("ada"));
/// assert_eq!(ready.take().len(), 1);
/// ```
pub fn all<'a>(inputs: impl Inputs<'a>) -> Combined<'a> {
    Combined::new(inputs.sources(), true)
}

/// Fires whenever one of the inputs fires. They are as for [`all`].
///
/// ```
#[doc = example!(use {State, any})]
///
/// let cells: Vec<_> = (0..100).map(State::new).collect();
/// let edits = any(Vec::from_iter(&cells)).record();
/// cells[42].set(0);
/// assert_eq!(edits.take().len(), 1);
/// ```
pub fn any<'a>(inputs: impl Inputs<'a>) -> Combined<'a> {
    Combined::new(inputs.sources(), false)
}

/// These subscribe when they are called, borrow nothing, and disconnect when they are dropped.
impl Combined<'_> {
    /// Waits until it fires. Gives `None` once it never can.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn next(&self) -> Next<()> {
        let (buffer, feed) = buffer_and_feed(1);
        let connection = self.attach(|connection| Once::new(connection, feed));
        Next(SignalStream::new(buffer, connection))
    }

    /// A stream with an item for each time that it fires. It grows for as long as it is not read.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream(&self) -> SignalStream<()> {
        let (buffer, feed) = buffer_and_feed(UNBOUNDED);
        let connection = self.attach(|_| feed);
        SignalStream::new(buffer, connection)
    }

    /// Records each time that it fires from now on.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn record(&self) -> Recorder<()> {
        Recorder(self.stream())
    }
}

/// One input of [`all`] or [`any`]: a reference to a signal or a state. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a signal or a state of this flavour",
    note = "pass what an accessor returns, or `emitter.signal()`",
    note = "`signals_runtime::sync` has its own `all` and `any`"
)]
pub trait Input<'a> {
    /// The signal to listen to.
    #[doc(hidden)]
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
    [E, C] BusSignal<E, C> => fn(&E, &C);
    [T] Computed<T> => fn(&T, &T);
    [T] State<T> => fn(&T, &T);
    [T] StateSignal<T> => fn(&T, &T);
    [T] StateReader<T> => fn(&T, &T);
}

/// The argument of [`all`] and [`any`]: a tuple or a `Vec` of [`Input`]s. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`all` and `any` take one tuple of up to 12 signals or states, or a `Vec` of them",
    note = "write `all((first, second))`"
)]
pub trait Inputs<'a> {
    /// The signals to listen to.
    #[doc(hidden)]
    fn sources(self) -> Vec<&'a dyn Source>;
}

impl<'a, I: Input<'a>> Inputs<'a> for Vec<I> {
    fn sources(self) -> Vec<&'a dyn Source> {
        self.into_iter().map(I::source).collect()
    }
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
