//! The encoding of arguments that a plain `fn(&T)` cannot stand for.
//!
//! No impl covers `fn(&Token<'_>)`, because its `T` would depend on a bound
//! lifetime. `shape!` and the attribute therefore write such an argument as
//! `Lent<Ref<dyn for<'a, ..> Pointee<'a, .., Type = Token<'a>>>>`: a `dyn` type
//! is the one place where Rust lets a type be a function of lifetimes.

use std::marker::PhantomData;

/// A type as a function of the lifetimes of one emit.
///
/// `'m` is that of `&mut` arguments, and shrinks for each listener. `'r` is that
/// of `&` arguments. `'a`, `'b` and `'c` stand for lifetimes inside arguments.
pub trait Lend<'m, 'r, 'a, 'b, 'c> {
    /// The type under these lifetimes.
    type Type;
}

/// What an argument points to, as a function of the lifetimes that stay fixed in an emit.
pub trait Pointee<'r, 'a, 'b, 'c> {
    /// The type under these lifetimes.
    type Type: ?Sized;
}

type Target<'r, 'a, 'b, 'c, P> = <P as Pointee<'r, 'a, 'b, 'c>>::Type;

/// Marks an encoded argument in a shape.
#[derive(Debug)]
pub struct Lent<A>(PhantomData<A>);
/// The argument `&T`.
#[derive(Debug)]
pub struct Ref<P: ?Sized>(PhantomData<P>);
/// The argument `&mut T`.
#[derive(Debug)]
pub struct Mut<P: ?Sized>(PhantomData<P>);
/// The argument `&'x T`, whose lifetime has a name.
#[derive(Debug)]
pub struct Fixed<'x, P: ?Sized>(PhantomData<(&'x (), P)>);

/// One encoded argument.
pub trait Argument {
    /// The type that listeners get.
    type Lent: ?Sized + for<'m, 'r, 'a, 'b, 'c> Lend<'m, 'r, 'a, 'b, 'c>;

    /// Lends the argument to one listener and keeps it for the next.
    fn reborrow<'m, 'r, 'a, 'b, 'c>(
        arg: &'m mut LentAs<'_, 'r, 'a, 'b, 'c, Self>,
    ) -> LentAs<'m, 'r, 'a, 'b, 'c, Self>;
}

/// The type that listeners get for the argument `A`.
pub(crate) type LentAs<'m, 'r, 'a, 'b, 'c, A> =
    <<A as Argument>::Lent as Lend<'m, 'r, 'a, 'b, 'c>>::Type;

/// An encoded argument that can be copied and kept.
pub trait OwnedArgument: Argument {
    /// The copy's type.
    type Owned;

    /// Copies the argument.
    fn to_owned(arg: LentAs<Self>) -> Self::Owned;
}

macro_rules! impl_argument {
    ([$($lifetime:lifetime)?] $kind:ty => $lent:ty, |$arg:ident| $reborrow:expr) => {
        impl<$($lifetime,)? P> Argument for $kind
        where
            P: ?Sized + for<'r, 'a, 'b, 'c> Pointee<'r, 'a, 'b, 'c>,
        {
            type Lent = dyn for<'m, 'r, 'a, 'b, 'c> Lend<'m, 'r, 'a, 'b, 'c, Type = $lent>;

            #[inline]
            fn reborrow<'m, 'r, 'a, 'b, 'c>(
                $arg: &'m mut LentAs<'_, 'r, 'a, 'b, 'c, Self>,
            ) -> LentAs<'m, 'r, 'a, 'b, 'c, Self> {
                $reborrow
            }
        }

        impl<$($lifetime,)? P, T> OwnedArgument for $kind
        where
            P: ?Sized + for<'r, 'a, 'b, 'c> Pointee<'r, 'a, 'b, 'c, Type = T>,
            T: ?Sized + ToOwned,
        {
            type Owned = T::Owned;

            fn to_owned(arg: LentAs<Self>) -> T::Owned {
                T::to_owned(arg)
            }
        }
    };
}

impl_argument!([] Ref<P> => &'r Target<'r, 'a, 'b, 'c, P>, |arg| *arg);
impl_argument!([] Mut<P> => &'m mut Target<'r, 'a, 'b, 'c, P>, |arg| *arg);
impl_argument!(['x] Fixed<'x, P> => &'x Target<'r, 'a, 'b, 'c, P>, |arg| *arg);
