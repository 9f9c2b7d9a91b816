//! The traits in the bounds of `connect*`, `stream` and `record`.

use super::lent::Lend;

/// No other crate can name this, so none can implement a trait that has a constant of it.
pub(crate) struct Seal;

/// The listener type of a signal, such as `fn(&String, &u32)` or `fn(&str) -> bool`.
///
/// Every `fn` type with up to 12 `&T` arguments is a shape, and so is `fn(&mut T)`.
/// [`shape!`](crate::shape!) names all others. The trait is sealed.
///
/// ```
/// use signals_runtime::{Emitter, Shape, Signal};
///
/// fn is_observed<S: Shape>(signal: &Signal<S>) -> bool {
///     signal.has_listeners()
/// }
///
/// assert!(!is_observed(Emitter::<fn(&str) -> bool>::new().signal()));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the shape of a signal",
    note = "listeners borrow their arguments: write `fn(&u32)`, not `fn(u32)`",
    note = "write `shape!(fn(..))` for nested lifetimes, `&dyn Trait`, or `&mut` beside other arguments"
)]
pub trait Shape: Sized {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    type Tuple: ?Sized + for<'m, 'r, 'a, 'b, 'c> Lend<'m, 'r, 'a, 'b, 'c>;
    /// What listeners return.
    type Reply;
    /// The same arguments without a reply, for listeners that only watch.
    #[doc(hidden)]
    type Silent: Shape<Tuple = Self::Tuple, Reply = ()>;

    /// Lends the arguments to one listener and keeps them for the next.
    #[doc(hidden)]
    fn reborrow<'m, 'r, 'a, 'b, 'c>(
        args: &'m mut Args<'_, 'r, 'a, 'b, 'c, Self>,
    ) -> Args<'m, 'r, 'a, 'b, 'c, Self>;
}

/// The borrowed arguments of one emit, as a tuple. See [`Lend`] for the lifetimes.
pub(crate) type Args<'m, 'r, 'a, 'b, 'c, S> =
    <<S as Shape>::Tuple as Lend<'m, 'r, 'a, 'b, 'c>>::Type;

/// A shape that the `Fn` closure `F` can listen to.
///
/// Write `S: Accepts<F>` to be generic over signals. It is sealed.
///
/// ```
/// use signals_runtime::{Accepts, ConnectionGuard, Emitter, Signal};
///
/// fn guarded<S, F: 'static>(signal: &Signal<S>, listener: F) -> ConnectionGuard
/// where
///     S: Accepts<F> + 'static,
/// {
///     signal.connect(listener).guard()
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// let _guard = guarded(pressed.signal(), |count: &u32| println!("{count}"));
/// ```
pub trait Accepts<F>: Shape {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn call(listener: &F, args: Args<Self>) -> Self::Reply;
}

/// A shape that the `FnMut` closure `F` can listen to.
///
/// It is the bound of [`connect_mut`](crate::Signal::connect_mut), and is sealed.
///
/// ```
/// use signals_runtime::{AcceptsMut, Emitter, Signal};
///
/// fn always<S, F: 'static>(signal: &Signal<S>, listener: F)
/// where
///     S: AcceptsMut<F> + 'static,
/// {
///     signal.connect_mut(listener);
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// let mut counts = Vec::new();
/// always(pressed.signal(), move |count: &u32| counts.push(*count));
/// ```
pub trait AcceptsMut<F>: Shape {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn call_mut(listener: &mut F, args: Args<Self>) -> Self::Reply;
}

/// A shape that the `FnOnce` closure `F` can listen to.
///
/// It is the bound of [`connect_once`](crate::Signal::connect_once), and is sealed.
///
/// ```
/// use signals_runtime::{AcceptsOnce, Emitter, Signal};
///
/// fn first<S, F: 'static>(signal: &Signal<S>, listener: F)
/// where
///     S: AcceptsOnce<F> + 'static,
/// {
///     signal.connect_once(listener);
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// first(pressed.signal(), |count: &u32| println!("{count}"));
/// ```
pub trait AcceptsOnce<F>: Shape {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn call_once(listener: F, args: Args<Self>) -> Self::Reply;
}

/// A shape that `F` can listen to when it is given a `&T` first.
///
/// It is the bound of [`connect_weak`](crate::Signal::connect_weak) and, with a `Connection` as `T`,
/// of [`connect_with_handle`](crate::Signal::connect_with_handle). It is sealed.
///
/// ```
/// use signals_runtime::{AcceptsAfter, Connection, Emitter, Signal};
///
/// fn until_done<S, F: 'static>(signal: &Signal<S>, listener: F)
/// where
///     S: AcceptsAfter<Connection, F> + 'static,
/// {
///     signal.connect_with_handle(listener);
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// until_done(pressed.signal(), |own: &Connection, _: &u32| own.disconnect());
/// ```
pub trait AcceptsAfter<T: ?Sized, F>: Shape {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn call_after(listener: &F, first: &T, args: Args<Self>) -> Self::Reply;
}

/// A shape that `F` can listen to later, with `&mut App` and owned arguments.
///
/// It is the bound of [`connect_queued`](crate::Signal::connect_queued), and is sealed.
///
/// ```
/// use signals_runtime::{AcceptsQueued, Emitter, Inbox, Signal};
///
/// fn later<S, App, F: 'static>(signal: &Signal<S>, inbox: &Inbox<App>, listener: F)
/// where
///     S: AcceptsQueued<App, F, Owned: 'static> + 'static,
/// {
///     signal.connect_queued(inbox, listener);
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// later(pressed.signal(), &Inbox::new(), |total: &mut u32, count: u32| *total += count);
/// ```
pub trait AcceptsQueued<App: ?Sized, F>: OwnedArgs {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn call_queued(listener: &mut F, app: &mut App, args: Self::Owned);
}

/// A shape without replies whose arguments can be copied and kept.
///
/// It is the bound of `next`, `stream` and [`record`](crate::Signal::record), and is sealed.
///
/// ```
/// use signals_runtime::{Emitter, OwnedArgs, Signal};
///
/// fn during<S>(signal: &Signal<S>, action: impl FnOnce()) -> Vec<S::Owned>
/// where
///     S: OwnedArgs<Owned: 'static>,
/// {
///     let emits = signal.record();
///     action();
///     emits.take()
/// }
///
/// let pressed = Emitter::<fn(&u32)>::new();
/// assert_eq!(during(pressed.signal(), || pressed.emit(&2)), [2]);
/// ```
#[diagnostic::on_unimplemented(
    message = "the arguments of `{Self}` cannot be kept for later",
    note = "each argument must be `Clone` (or `ToOwned`) and free of `'_` lifetimes, and the signal must have no reply"
)]
pub trait OwnedArgs: Shape<Reply = ()> {
    /// `T` for one argument, and a tuple otherwise.
    type Owned;

    #[doc(hidden)]
    fn to_owned(args: Args<Self>) -> Self::Owned;

    /// Exchanges the second of two arguments, which for a state is `old`.
    #[doc(hidden)]
    fn swap_old(_newer: &mut Self::Owned, _older: &mut Self::Owned) {}
}

/// Nothing implements this. It is the bound of methods that exist only for their error message.
#[diagnostic::on_unimplemented(
    message = "only the owner can emit a signal or set a state",
    label = "this is the observers' side",
    note = "the struct that declares it does so, with `self.emit().name(..)` or `self.name.set(..)`",
    note = "to let other code do it, give that struct a method, or hand out `self.emitter()` or `downgrade()`",
    note = "a computed value cannot be set at all; set one of its inputs"
)]
pub trait Owner {
    /// Stands in for a result.
    fn never() -> !;
}

/// The same as [`Owner`], for the methods that change a list.
#[diagnostic::on_unimplemented(
    message = "only the owner can change a list",
    label = "this is the observers' side",
    note = "the struct that declares it does so through its field, as in `self.name.push(..)`",
    note = "to let other code do it, give that struct a method, or hand out `downgrade()`"
)]
pub trait ListOwner {
    /// Stands in for a result.
    fn never() -> !;
}
