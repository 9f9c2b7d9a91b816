//! Listening to the splices of a list from now on.

use super::connection::Connection;
use super::observer::VecSignal;
use super::primitives::{MaybeSend, MaybeSendSync, Ptr};
use super::record::Recorder;
use super::stream::{Next, SignalStream, UNBOUNDED, buffer_and_feed};
use crate::inbox::Inbox;
use crate::ordering::without_rules;

impl<T: 'static> VecSignal<T> {
    /// Connects a listener, which gets every splice that is made from now on, in order.
    ///
    /// The list may be ahead of it, so it should go by its arguments and not read the list. While
    /// it is muted, it misses splices.
    ///
    /// ```
    #[doc = example!(use {State, StateVec})]
    ///
    /// let (prices, sum) = (StateVec::new(), State::new(0));
    /// let total = sum.downgrade();
    /// prices.connect(move |_, removed, added| {
    ///     total.update(|sum| *sum += added.iter().sum::<i32>() - removed.iter().sum::<i32>());
    /// });
    /// prices.extend([3, 4]);
    /// prices.set(0, 10);
    /// assert_eq!(sum.get(), 14);
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect<F>(&self, listener: F) -> Connection
    where
        F: Fn(&usize, &[T], &[T]) + MaybeSendSync + 'static,
    {
        without_rules(self.shared.listen(None).connect(listener))
    }

    /// Connects a listener for the next splice alone.
    ///
    /// ```
    #[doc = example!(use StateVec)]
    ///
    /// let results = StateVec::new();
    /// results.connect_once(|_, _, added| assert_eq!(added, ["first"]));
    /// results.push("first");
    /// results.push("second");
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_once<F>(&self, listener: F) -> Connection
    where
        F: FnOnce(&usize, &[T], &[T]) + MaybeSend + 'static,
    {
        without_rules(self.shared.listen(None).connect_once(listener))
    }

    /// Connects a listener that gets `&Target` first, and ends when `target` is gone.
    ///
    /// ```
    #[doc = example!(use StateVec)]
    #[doc = example!(import pointer)]
    ///
    /// let files = StateVec::new();
    #[doc = example!("let panel = ", pointer, "::new(\"Files\");")]
    /// let connection = files.connect_weak(&panel, |panel, at, _, _| println!("{panel}: row {at}"));
    /// files.push("notes.txt");
    /// drop(panel);
    /// assert!(!connection.is_connected());
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_weak<Target, F>(&self, target: &Ptr<Target>, listener: F) -> Connection
    where
        Target: ?Sized + MaybeSendSync + 'static,
        F: Fn(&Target, &usize, &[T], &[T]) + MaybeSendSync + 'static,
    {
        without_rules(self.shared.listen(None).connect_weak(target, listener))
    }
}

/// These keep copies of each splice's items. Futures, streams and recorders subscribe when they
/// are made, borrow nothing, and disconnect when they are dropped.
impl<T: Clone + MaybeSend + 'static> VecSignal<T> {
    /// Connects a listener that runs later, in [`Inbox::drain`], with `&mut` access to the app and
    /// each splice by value. It is `FnMut`, and need not be `Send`.
    ///
    /// ```
    #[doc = example!(use {Inbox, StateVec})]
    ///
    /// let (files, inbox) = (StateVec::new(), Inbox::<Vec<&str>>::new());
    /// files.connect_queued(&inbox, |rows, at, removed, added| {
    ///     rows.splice(at..at + removed.len(), added);
    /// });
    /// files.extend(["a.txt", "b.txt"]);
    /// files.remove(0);
    ///
    /// let mut rows = Vec::new();
    /// inbox.drain(&mut rows);
    /// assert_eq!(rows, ["b.txt"]);
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_queued<App: ?Sized, F>(&self, inbox: &Inbox<App>, listener: F) -> Connection
    where
        F: FnMut(&mut App, usize, Vec<T>, Vec<T>) + 'static,
    {
        without_rules(self.shared.listen(None).connect_queued(inbox, listener))
    }

    /// Waits for the next splice, `(at, removed, added)`. Gives `None` if the owner goes first.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn next(&self) -> Next<(usize, Vec<T>, Vec<T>)> {
        let (buffer, feed) = buffer_and_feed(1);
        let connection = without_rules(self.shared.listen(None).once().attach(|_| feed));
        Next(SignalStream::new(buffer, connection))
    }

    /// A stream of every splice from now on. It grows for as long as it is not read.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream(&self) -> SignalStream<(usize, Vec<T>, Vec<T>)> {
        let (buffer, feed) = buffer_and_feed(UNBOUNDED);
        let connection = without_rules(self.shared.listen(None).attach(|_| feed));
        SignalStream::new(buffer, connection)
    }

    /// Records every splice from now on.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn record(&self) -> Recorder<(usize, Vec<T>, Vec<T>)> {
        Recorder(self.stream())
    }
}
