//! The methods that make a future or a stream of a signal.

use super::buffer::{UNBOUNDED, buffer_and_feed};
use super::handle::SignalStream;
use super::next::Next;
use super::primitives::MaybeSend;
use super::signal::{Once, Signal};
use crate::shape::{OwnedArgs, Shape};

/// These keep owned copies of the arguments: `T` for one argument, and a tuple for more.
/// They subscribe when they are called, borrow nothing, and disconnect when they are dropped.
/// An argument with a lifetime inside it, such as `Cow<'_, str>`, cannot be kept.
impl<S: Shape> Signal<S> {
    // `T` is a parameter because `S::Owned` in the result would hide the error of `OwnedArgs`.

    /// Waits for the next emit. Gives `None` if the owner goes first.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn next<T>(&self) -> Next<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        let (buffer, feed) = buffer_and_feed(1);
        let connection = self.list().connect_scoped(|connection| Once::new(connection, feed));
        Next(SignalStream::new(buffer, connection))
    }

    /// A stream of every emit. It grows for as long as it is not read.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream<T>(&self) -> SignalStream<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        self.stream_bounded(UNBOUNDED)
    }

    /// A stream that keeps the newest `capacity` emits, and counts the rest as
    /// [`missed`](SignalStream::missed).
    ///
    /// ```
    #[doc = example!(use Emitter)]
    ///
    /// let measured = Emitter::<fn(&u32)>::new();
    /// let readings = measured.signal().stream_bounded(2);
    /// (1..=5).for_each(|reading| measured.emit(&reading));
    /// assert_eq!((readings.try_next(), readings.missed()), (Some(4), 3));
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream_bounded<T>(&self, capacity: usize) -> SignalStream<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        let (buffer, feed) = buffer_and_feed(capacity);
        let connection = self.list().connect_lingering(feed);
        SignalStream::new(buffer, connection)
    }
}
