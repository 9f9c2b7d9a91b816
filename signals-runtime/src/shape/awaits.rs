//! Calling an async closure with a shape's arguments.
//!
//! These impls are slow to compile, so both flavours build their `AcceptsAsync*` traits on them.

use std::pin::Pin;

use super::arity::for_each_shape;
use super::lent::{Argument, Lent, LentAs};
use super::traits::{Args, Shape};

pub(crate) type LocalFuture<'f, R> = Pin<Box<dyn Future<Output = R> + 'f>>;

/// A shape whose arguments the `AsyncFn` closure `F` takes.
pub(crate) trait Awaits<F>: Shape + 'static {
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> LocalFuture<'f, Self::Reply>;
}

/// The same for an `AsyncFnOnce` closure.
pub(crate) trait AwaitsOnce<F>: Shape + 'static {
    fn start_once<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: F,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> LocalFuture<'f, Self::Reply>;
}

/// The same for an `AsyncFn` closure that is given a `&T` first.
pub(crate) trait AwaitsAfter<T: ?Sized, F>: Shape + 'static {
    fn start_after<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        listener: &'f F,
        first: &'f T,
        args: Args<'m, 'r, 'a, 'b, 'c, Self>,
    ) -> LocalFuture<'f, Self::Reply>;
}

/// The `AsyncFn*` bounds let a closure infer its arguments.
macro_rules! impl_awaits {
    (#[$docs:meta] lent, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        impl_awaits! { @each $(($name: $A [$($bound)*] $in_shape => LentAs<$A>))* }
    };
    (#[$docs:meta] $reference:ident, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        impl_awaits! { @each $(($name: $A [$($bound)*] $in_shape => $in_shape))* }
    };
    (@each $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        impl<$($A: $($bound)* + 'static,)* R: 'static, F> Awaits<F> for fn($($in_shape),*) -> R
        where
            F: AsyncFn($($arg),*) -> R + 'static,
        {
            fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: &'f F,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> LocalFuture<'f, R> {
                Box::pin(listener($($name),*))
            }
        }

        impl<$($A: $($bound)* + 'static,)* R: 'static, F> AwaitsOnce<F> for fn($($in_shape),*) -> R
        where
            F: AsyncFnOnce($($arg),*) -> R + 'static,
        {
            fn start_once<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: F,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> LocalFuture<'f, R> {
                Box::pin(listener($($name),*))
            }
        }

        impl<$($A: $($bound)* + 'static,)* R: 'static, T, F> AwaitsAfter<T, F> for fn($($in_shape),*) -> R
        where
            T: ?Sized + 'static,
            F: AsyncFn(&T, $($arg),*) -> R + 'static,
        {
            fn start_after<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
                listener: &'f F,
                first: &'f T,
                ($($name,)*): Args<'m, 'r, 'a, 'b, 'c, Self>,
            ) -> LocalFuture<'f, R> {
                Box::pin(listener(first $(, $name)*))
            }
        }
    };
}

for_each_shape!(impl_awaits);
