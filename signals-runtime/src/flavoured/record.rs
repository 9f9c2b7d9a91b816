//! Recording emits, for tests.

use std::{fmt, mem};

use super::primitives::MaybeSend;
use super::signal::Signal;
use super::stream::SignalStream;
use crate::shape::{OwnedArgs, Shape};

impl<S: Shape> Signal<S> {
    /// Records the arguments of every emit from now on: `T` for one, and a tuple for more.
    ///
    /// ```
    #[doc = example!(use Emitter)]
    ///
    /// let moved = Emitter::<fn(&str, &i32)>::new();
    /// let moves = moved.signal().record();
    /// moved.emit("left", &3);
    /// assert_eq!(moves.take(), [("left".to_owned(), 3)]);
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn record<T>(&self) -> Recorder<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        Recorder(self.stream())
    }
}

/// The emits of a signal so far. It disconnects when it is dropped.
///
/// ```
#[doc = example!(use Emitter)]
///
/// let saved = Emitter::<fn(&u32)>::new();
/// let versions = saved.signal().record();
/// saved.emit(&1);
/// saved.emit(&2);
/// assert_eq!(versions.take(), [1, 2]);
/// assert!(versions.take().is_empty());
/// ```
#[must_use = "dropping the recorder disconnects it at once"]
pub struct Recorder<T>(pub(crate) SignalStream<T>);

impl<T> Recorder<T> {
    /// Takes what was recorded since the last call, oldest first.
    pub fn take(&self) -> Vec<T> {
        mem::take(&mut self.0.buffer.queue.lock().items).into()
    }
}

impl<T> fmt::Debug for Recorder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let held = self.0.buffer.queue.lock().items.len();
        f.debug_struct("Recorder").field("held", &held).finish()
    }
}
