//! Shapes: what a signal's listeners take and give back.
//!
//! The rest of the runtime sees a shape's arguments as one tuple, [`Args`], so
//! only this folder and the emit methods know about arity.

mod arity;
mod lent;
mod reply;

pub(crate) use arity::for_each_shape;
pub use lent::{Argument, Fixed, Lend, Lent, LentAs, Mut, Pointee, Ref};
pub use reply::{Flow, NoReply, Relay};

/// The listener type of a signal, such as `fn(&String, &u32)` or `fn(&str) -> bool`.
///
/// Every `fn` type with up to 12 `&T` arguments is a shape, and so is `fn(&mut T)`.
/// [`shape!`](crate::shape!) names all others. Use the trait as a bound; it is not for implementing.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the shape of a signal",
    note = "listeners borrow their arguments: write `fn(&u32)`, not `fn(u32)`",
    note = "write `shape!(fn(..))` for nested lifetimes, `&dyn Trait`, or `&mut` beside other arguments"
)]
pub trait Shape: Sized {
    #[doc(hidden)]
    type Tuple: ?Sized + for<'m, 'r, 'a, 'b, 'c> Lend<'m, 'r, 'a, 'b, 'c>;
    #[doc(hidden)]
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
pub type Args<'m, 'r, 'a, 'b, 'c, S> = <<S as Shape>::Tuple as Lend<'m, 'r, 'a, 'b, 'c>>::Type;

/// A shape that the `Fn` closure `F` can listen to.
///
/// Write `S: Accepts<F>` to be generic over signals. It is not for implementing.
pub trait Accepts<F>: Shape {
    #[doc(hidden)]
    fn call(listener: &F, args: Args<Self>) -> Self::Reply;
}

/// A shape that the `FnMut` closure `F` can listen to.
pub trait AcceptsMut<F>: Shape {
    /// Spreads the arguments into a call.
    fn call_mut(listener: &mut F, args: Args<Self>) -> Self::Reply;
}

/// A shape that the `FnOnce` closure `F` can listen to.
pub trait AcceptsOnce<F>: Shape {
    /// Spreads the arguments into a call.
    fn call_once(listener: F, args: Args<Self>) -> Self::Reply;
}

/// A shape that `F` can listen to when it is given a `&T` first.
pub trait AcceptsAfter<T: ?Sized, F>: Shape {
    /// Spreads the arguments into a call.
    fn call_after(listener: &F, first: &T, args: Args<Self>) -> Self::Reply;
}

/// A shape that `F` can listen to later, with `&mut App` and owned arguments.
pub trait AcceptsQueued<App: ?Sized, F>: OwnedArgs {
    /// Spreads the arguments into a call.
    fn call_queued(listener: &mut F, app: &mut App, args: Self::Owned);
}

/// A shape without replies whose arguments can be copied and kept.
#[diagnostic::on_unimplemented(
    message = "the arguments of `{Self}` cannot be kept for later",
    note = "each argument must be `Clone` (or `ToOwned`) and free of `'_` lifetimes, and the signal must have no reply"
)]
pub trait OwnedArgs: Shape<Reply = ()> {
    /// `T` for one argument, and a tuple otherwise.
    type Owned;

    /// Copies the arguments.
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
    note = "to let other code do it, give that struct a method, or hand out `self.emitter()` or `downgrade()`"
)]
pub trait Owner {
    /// Stands in for a result.
    fn never() -> !;
}
