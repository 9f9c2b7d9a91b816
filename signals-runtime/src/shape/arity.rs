//! The shape traits, stamped for every arity and encoding.

use super::lent::{Argument, Lend, Lent, LentAs, OwnedArgument};
use super::traits::{
    Accepts, AcceptsAfter, AcceptsMut, AcceptsOnce, AcceptsQueued, Args, OwnedArgs, Seal, Shape,
};

/// Calls `$stamp! { #[attribute] family, (name: Generic [bound] in_shape => passed_as)* }`
/// for each family of shapes. `passed_as` uses the lifetimes of [`Lend`], and the
/// attribute hides all but one arity from the docs.
macro_rules! for_each_shape {
    ($stamp:ident) => {
        $stamp! { #[doc(hidden)] plain, }
        $stamp! { #[doc = "Shown for one argument; each method takes as many as the shape has."]
            plain, (arg: A [?Sized] &A => &'r A) }
        $stamp! { #[doc(hidden)] mutable, (arg: A [?Sized] &mut A => &'m mut A) }
        for_each_shape!(@lent $stamp, arg: A);
        for_each_shape!(@grow $stamp, [a0: A0] a1: A1, a2: A2, a3: A3, a4: A4, a5: A5, a6: A6,
            a7: A7, a8: A8, a9: A9, a10: A10, a11: A11,);
    };
    (@grow $stamp:ident, [$($done:tt)*]) => {};
    (@grow $stamp:ident, [$($name:ident: $A:ident),*] $next:ident: $Next:ident, $($rest:tt)*) => {
        for_each_shape!(@plain $stamp, $($name: $A,)* $next: $Next);
        for_each_shape!(@lent $stamp, $($name: $A,)* $next: $Next);
        for_each_shape!(@grow $stamp, [$($name: $A,)* $next: $Next] $($rest)*);
    };
    (@plain $stamp:ident, $($name:ident: $A:ident),*) => {
        $stamp! { #[doc(hidden)] plain, $(($name: $A [?Sized] &$A => &'r $A))* }
    };
    (@lent $stamp:ident, $($name:ident: $A:ident),*) => {
        $stamp! { #[doc(hidden)] lent,
            $(($name: $A [Argument] Lent<$A> => LentAs<'m, 'r, 'a, 'b, 'c, $A>))* }
    };
}
pub(crate) use for_each_shape;

macro_rules! reborrow {
    (lent, $A:ident, $arg:ident) => {
        $A::reborrow($arg)
    };
    ($reference:ident, $A:ident, $arg:ident) => {
        *$arg
    };
}

macro_rules! impl_shape {
    (#[$docs:meta] $family:ident, $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        #[$docs]
        impl<$($A: $($bound)*,)* R> Shape for fn($($in_shape),*) -> R {
            const SEAL: Seal = Seal;

            type Tuple = dyn for<'m, 'r, 'a, 'b, 'c> Lend<'m, 'r, 'a, 'b, 'c, Type = ($($arg,)*)>;
            type Reply = R;
            type Silent = fn($($in_shape),*);

            #[inline]
            #[allow(clippy::unused_unit)]
            fn reborrow<'m, 'r, 'a, 'b, 'c>(
                ($($name,)*): &'m mut Args<'_, 'r, 'a, 'b, 'c, Self>,
            ) -> Args<'m, 'r, 'a, 'b, 'c, Self> {
                ($(reborrow!($family, $A, $name),)*)
            }
        }

        impl_by_family! { #[$docs] $family, $(($name: $A $in_shape))* }
    };
}

/// Listeners get the types of a plain shape as written, which keeps their errors ordinary.
macro_rules! impl_by_family {
    (#[$docs:meta] lent, $(($name:ident: $A:ident $in_shape:ty))*) => {
        impl_listeners! { #[$docs] $(($name: $A [Argument] $in_shape => LentAs<$A>))* }
        impl_owned! { #[$docs] $(($name: $A [OwnedArgument] $in_shape))* }
    };
    (#[$docs:meta] $reference:ident, $(($name:ident: $A:ident $in_shape:ty))*) => {
        impl_listeners! { #[$docs] $(($name: $A [?Sized] $in_shape => $in_shape))* }
        impl_owned! { #[$docs] $(($name: $A [?Sized + ToOwned] $in_shape))* }
    };
}

macro_rules! impl_listeners {
    (#[$docs:meta] $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty => $arg:ty))*) => {
        #[$docs]
        impl<$($A: $($bound)*,)* R, F: Fn($($arg),*) -> R> Accepts<F> for fn($($in_shape),*) -> R {
            const SEAL: Seal = Seal;

            #[inline]
            fn call(listener: &F, ($($name,)*): Args<Self>) -> R {
                listener($($name),*)
            }
        }

        #[$docs]
        impl<$($A: $($bound)*,)* R, F: FnMut($($arg),*) -> R> AcceptsMut<F> for fn($($in_shape),*) -> R {
            const SEAL: Seal = Seal;

            fn call_mut(listener: &mut F, ($($name,)*): Args<Self>) -> R {
                listener($($name),*)
            }
        }

        #[$docs]
        impl<$($A: $($bound)*,)* R, F: FnOnce($($arg),*) -> R> AcceptsOnce<F> for fn($($in_shape),*) -> R {
            const SEAL: Seal = Seal;

            fn call_once(listener: F, ($($name,)*): Args<Self>) -> R {
                listener($($name),*)
            }
        }

        #[$docs]
        impl<$($A: $($bound)*,)* R, T: ?Sized, F> AcceptsAfter<T, F> for fn($($in_shape),*) -> R
        where
            F: Fn(&T, $($arg),*) -> R,
        {
            const SEAL: Seal = Seal;

            fn call_after(listener: &F, first: &T, ($($name,)*): Args<Self>) -> R {
                listener(first, $($name),*)
            }
        }
    };
}

macro_rules! swap_old {
    ($new:ident $old:ident) => {
        fn swap_old(newer: &mut Self::Owned, older: &mut Self::Owned) {
            std::mem::swap(&mut newer.1, &mut older.1);
        }
    };
    ($($other_arity:ident)*) => {};
}

macro_rules! impl_owned {
    (#[$docs:meta] $(($name:ident: $A:ident [$($bound:tt)*] $in_shape:ty))*) => {
        // Parentheses around one argument make no tuple, so it is kept as it is.
        #[$docs]
        #[allow(unused_parens, clippy::unused_unit)]
        impl<$($A: $($bound)*),*> OwnedArgs for fn($($in_shape),*) {
            type Owned = ($($A::Owned),*);

            #[inline]
            fn to_owned(($($name,)*): Args<Self>) -> Self::Owned {
                ($($A::to_owned($name)),*)
            }

            swap_old!($($name)*);
        }

        #[$docs]
        #[allow(unused_parens)]
        impl<$($A: $($bound)*,)* App: ?Sized, F> AcceptsQueued<App, F> for fn($($in_shape),*)
        where
            F: FnMut(&mut App, $($A::Owned),*),
        {
            const SEAL: Seal = Seal;

            #[inline]
            fn call_queued(listener: &mut F, app: &mut App, ($($name),*): Self::Owned) {
                listener(app, $($name),*);
            }
        }
    };
}

for_each_shape!(impl_shape);
