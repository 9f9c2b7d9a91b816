//! The emit methods, which are the only ones stamped for each arity.

#![allow(clippy::too_many_arguments, reason = "a signal has up to 12")]

use std::thread;

use super::emitter::{Emitter, WeakEmitter};
use super::observer::Signal;
use crate::shape::{
    Args, Argument, Flow, Lent, LentAs, NoReply, Owner, Relay, Shape, for_each_shape,
};

macro_rules! emit_methods {
    (#[$docs:meta] lent, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        emit_methods! { @each #[$docs] [$($A: $($bound)*,)*] [$($in_shape),*] ['m, 'r, 'a, 'b, 'c] $($name: $arg),* }
    };
    (#[$docs:meta] $reference:ident, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        emit_methods! { @each #[$docs] [$($A: $($bound)*,)*] [$($in_shape),*] [] $($name: $in_shape),* }
    };
    (@each $($shape:tt)*) => {
        emit_methods! { @owner Emitter $($shape)* }
        emit_methods! { @owner WeakEmitter $($shape)* }
        emit_methods! { @observer $($shape)* }
    };
    (@owner $Type:ident #[$docs:meta] [$($generics:tt)*] [$($in_shape:ty),*] [$($lifetimes:tt)*] $($name:ident: $arg:ty),*) => {
        #[$docs]
        impl<$($generics)* R> $Type<fn($($in_shape),*) -> R> {
            /// Calls every listener, in order, before it returns.
            ///
            /// # Panics
            ///
            /// A listener's panic skips the rest and reaches the caller. The signal stays usable.
            #[inline]
            pub fn emit<$($lifetimes)*>(&self, $($name: $arg),*)
            where
                R: NoReply,
            {
                Emit::emit(self, ($($name,)*));
            }

            /// Calls listeners until one returns `ControlFlow::Break`, and returns that.
            /// If none does, it returns `Continue`.
            #[inline]
            pub fn emit_until<$($lifetimes)*>(&self, $($name: $arg),*) -> R
            where
                R: Flow,
            {
                Emit::emit_until(self, ($($name,)*))
            }

            /// Calls every listener, and returns their replies in order.
            #[inline]
            pub fn collect<$($lifetimes)*>(&self, $($name: $arg),*) -> Vec<R> {
                Emit::collect(self, ($($name,)*))
            }

            /// Calls every listener even if some panic, and returns each one's reply or panic.
            pub fn emit_isolated<$($lifetimes)*>(&self, $($name: $arg),*) -> Vec<thread::Result<R>> {
                match self.occupied_list() {
                    Some(list) => list.emit_isolated(($($name,)*)),
                    None => Vec::new(),
                }
            }
        }
    };
    // Nobody can call these. They turn "no such method" into an error that says why.
    (@observer #[$docs:meta] [$($generics:tt)*] [$($in_shape:ty),*] [$($lifetimes:tt)*] $($name:ident: $arg:ty),*) => {
        #[doc(hidden)]
        impl<$($generics)* R> Signal<fn($($in_shape),*) -> R> {
            pub fn emit<$($lifetimes)*>(&self, $(_: $arg),*) where Self: Owner {}

            pub fn emit_until<$($lifetimes)*>(&self, $(_: $arg),*) -> R where Self: Owner {
                Self::never()
            }

            pub fn collect<$($lifetimes)*>(&self, $(_: $arg),*) -> Vec<R> where Self: Owner {
                Self::never()
            }

            pub fn emit_isolated<$($lifetimes)*>(&self, $(_: $arg),*) -> Vec<thread::Result<R>> where Self: Owner {
                Self::never()
            }
        }
    };
}

for_each_shape!(emit_methods);

/// Emitting with the arguments in one tuple. Generated code calls this, because the compiler
/// would try the impl of every arity to find the inherent `emit`.
pub trait Emit<S: Shape> {
    /// Calls every listener.
    fn emit(&self, args: Args<S>)
    where
        S::Reply: NoReply;

    /// Calls listeners until one breaks.
    fn emit_until(&self, args: Args<S>) -> S::Reply
    where
        S::Reply: Flow;

    /// Calls every listener, and returns their replies.
    fn collect(&self, args: Args<S>) -> Vec<S::Reply>;
}

macro_rules! impl_emit {
    ($($Type:ident),*) => {$(
        impl<S: Shape> Emit<S> for $Type<S> {
            #[inline]
            fn emit(&self, args: Args<S>)
            where
                S::Reply: NoReply,
            {
                if let Some(list) = self.occupied_list() {
                    list.emit(args);
                }
            }

            #[inline]
            fn emit_until(&self, args: Args<S>) -> S::Reply
            where
                S::Reply: Flow,
            {
                match self.occupied_list() {
                    Some(list) => list.emit(args),
                    None => Relay::PASS,
                }
            }

            #[inline]
            fn collect(&self, args: Args<S>) -> Vec<S::Reply> {
                match self.occupied_list() {
                    Some(list) => list.collect(args),
                    None => Vec::new(),
                }
            }
        }
    )*};
}

impl_emit!(Emitter, WeakEmitter);
