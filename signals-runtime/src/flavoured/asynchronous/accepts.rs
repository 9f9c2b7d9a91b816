//! The traits in the bounds of an async signal's `connect*` methods.

#![expect(private_interfaces, reason = "a hidden item with a private type seals a trait")]

use super::awaiting::{AsyncListener, BoxFuture, Repeatable, start};
use crate::shape::{Args, Awaits, AwaitsAfter, AwaitsOnce, Seal, Shape};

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

impl<S: Awaits<F>, F: Repeatable + 'static> AcceptsAsync<F> for S
where
    F: for<'m, 'r, 'a, 'b, 'c> AsyncListener<(), Args<'m, 'r, 'a, 'b, 'c, S>, S::Reply>,
{
    const SEAL: Seal = Seal;

    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> BoxFuture<'f, S::Reply> {
        start! {
            in_place: <S as Awaits<F>>::start(listener, args),
            by_value: F::clone(listener).start((), args),
        }
    }
}

impl<S: AwaitsOnce<F>, F: 'static> AcceptsAsyncOnce<F> for S
where
    F: for<'m, 'r, 'a, 'b, 'c> AsyncListener<(), Args<'m, 'r, 'a, 'b, 'c, S>, S::Reply>,
{
    const SEAL: Seal = Seal;

    fn start_once<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: F,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> BoxFuture<'f, S::Reply> {
        start! {
            in_place: <S as AwaitsOnce<F>>::start_once(listener, args),
            by_value: listener.start((), args),
        }
    }
}

impl<S: AwaitsAfter<T, F>, T: ?Sized + 'static, F: Repeatable + 'static> AcceptsAsyncAfter<T, F>
    for S
where
    F: for<'t, 'm, 'r, 'a, 'b, 'c> AsyncListener<(&'t T,), Args<'m, 'r, 'a, 'b, 'c, S>, S::Reply>,
{
    const SEAL: Seal = Seal;

    fn start_after<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        first: &'f T,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> BoxFuture<'f, S::Reply> {
        start! {
            in_place: <S as AwaitsAfter<T, F>>::start_after(listener, first, args),
            by_value: F::clone(listener).start((first,), args),
        }
    }
}
