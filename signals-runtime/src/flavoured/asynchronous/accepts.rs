//! The traits in the bounds of an async signal's `connect*` methods.

#![expect(private_interfaces, reason = "a hidden item with a private type seals a trait")]

use super::awaiting::{AsyncListener, BoxFuture, Repeatable, start};
use crate::shape::{Args, Argument, Lent, LentAs, Seal, Shape, for_each_shape};

/// A shape that the `AsyncFn` closure `F` can listen to. In `sync`, `F` is also `Clone`, and its
/// future is `Send`.
///
/// It is the bound of [`connect`](super::AsyncSignal::connect), and is sealed.
///
/// ```
#[doc = example!(use {AcceptsAsync, AsyncSignal, ConnectionGuard})]
///
/// fn guarded<S, F>(signal: &AsyncSignal<S>, listener: F) -> ConnectionGuard
/// where
///     S: AcceptsAsync<F>,
///     F: Send + Sync + 'static,
/// {
///     signal.connect(listener).guard()
/// }
/// ```
pub trait AcceptsAsync<F>: Shape + 'static {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> BoxFuture<'f, Self::Reply>;
}

/// A shape that the `AsyncFnOnce` closure `F` can listen to. In `sync`, its future is `Send`.
///
/// It is the bound of [`connect_once`](super::AsyncSignal::connect_once), and is sealed.
///
/// ```
#[doc = example!(use {AcceptsAsyncOnce, AsyncSignal})]
///
/// fn first<S: AcceptsAsyncOnce<F>, F: Send + 'static>(signal: &AsyncSignal<S>, listener: F) {
///     signal.connect_once(listener);
/// }
/// ```
pub trait AcceptsAsyncOnce<F>: Shape + 'static {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn start_once<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: F,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> BoxFuture<'f, Self::Reply>;
}

/// The same as [`AcceptsAsync`], for a closure that is given a `&T` first.
///
/// It is the bound of [`connect_weak`](super::AsyncSignal::connect_weak), and is sealed.
///
/// ```
#[doc = example!(use {AcceptsAsyncAfter, AsyncSignal})]
#[doc = example!(import pointer)]
///
#[doc = example!("fn while_named<S, F>(signal: &AsyncSignal<S>, name: &", pointer, "<str>, listener: F)")]
/// where
///     S: AcceptsAsyncAfter<str, F>,
///     F: Send + Sync + 'static,
/// {
///     signal.connect_weak(name, listener);
/// }
/// ```
pub trait AcceptsAsyncAfter<T: ?Sized, F>: Shape + 'static {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    fn start_after<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        first: &'f T,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> BoxFuture<'f, Self::Reply>;
}

/// The `AsyncFn*` bounds let a closure infer its arguments, and the others are the flavour's.
macro_rules! impl_accepts {
    (#[$docs:meta] lent, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        impl_accepts! { @each #[$docs] $(($name: $A [$($bound)*] $in_shape, LentAs<$A>, $arg))* }
    };
    (#[$docs:meta] $reference:ident, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        impl_accepts! { @each #[$docs] $(($name: $A [$($bound)*] $in_shape, $in_shape, $arg))* }
    };
    (@each #[$docs:meta] $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty, $elided:ty, $arg:ty))*) => {
        #[$docs]
        impl<$($A: $($bound)* + 'static,)* R: 'static, F> AcceptsAsync<F> for fn($($in_shape),*) -> R
        where
            F: AsyncFn($($elided),*) -> R + Repeatable + 'static,
            F: for<'m, 'r, 'a, 'b, 'c> AsyncListener<($($arg,)*), R>,
        {
            const SEAL: Seal = Seal;

            fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: &'f F,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> BoxFuture<'f, R> {
                start!(borrowed listener($($name),*))
            }
        }

        #[$docs]
        impl<$($A: $($bound)* + 'static,)* R: 'static, F> AcceptsAsyncOnce<F> for fn($($in_shape),*) -> R
        where
            F: AsyncFnOnce($($elided),*) -> R + 'static,
            F: for<'m, 'r, 'a, 'b, 'c> AsyncListener<($($arg,)*), R>,
        {
            const SEAL: Seal = Seal;

            fn start_once<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: F,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> BoxFuture<'f, R> {
                start!(owned listener($($name),*))
            }
        }

        #[$docs]
        impl<$($A: $($bound)* + 'static,)* R: 'static, T, F> AcceptsAsyncAfter<T, F> for fn($($in_shape),*) -> R
        where
            T: ?Sized + 'static,
            F: AsyncFn(&T, $($elided),*) -> R + Repeatable + 'static,
            F: for<'t, 'm, 'r, 'a, 'b, 'c> AsyncListener<(&'t T, $($arg,)*), R>,
        {
            const SEAL: Seal = Seal;

            fn start_after<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: &'f F,
                first: &'f T,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> BoxFuture<'f, R> {
                start!(borrowed listener(first $(, $name)*))
            }
        }
    };
}

for_each_shape!(impl_accepts);
