//! What a computed value can depend on.

use std::borrow::Borrow;

use super::graph::Node;
use super::primitives::{MaybeSendSync, Ptr};
use super::state::{State, StateReader, StateSignal};

/// An input of a computed value: a state, a list, the signal or the reader of either, or another
/// computed value. It is sealed.
///
/// ```
#[doc = example!(use {Computed, Readable, State, computed})]
///
/// fn is_zero(count: &impl Readable<Value = u32>) -> Computed<bool> {
///     computed((count,), |count| *count == 0)
/// }
///
/// let count = State::new(0);
/// assert!(is_zero(&count).get() && is_zero(&count.map(|count| 2 * count)).get());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state, a list or a computed value of this flavour",
    label = "a computed value cannot tell when this changes",
    note = "keep the value in a `State`, or move a copy of it into the closure",
    note = "`signals_runtime::sync` has its own `computed`, whose inputs are `Send + Sync`"
)]
pub trait Readable {
    /// What a function is lent: a state's `T`, or a list's `[T]`.
    type Value: ?Sized;
    #[doc(hidden)]
    type Stored: Borrow<Self::Value>;
    #[doc(hidden)]
    type Reader: Readable<Value = Self::Value> + Clone + MaybeSendSync + 'static;

    // These take no `self`, so that they never hide a method that is reached through `Deref`.
    #[doc(hidden)]
    fn to_reader(this: &Self) -> Self::Reader;
    #[doc(hidden)]
    fn node(this: &Self) -> Ptr<Node>;
    /// The value as it is stored, without refreshing it.
    #[doc(hidden)]
    fn snapshot(this: &Self) -> Ptr<Self::Stored>;
    /// The same for all handles to one value.
    #[doc(hidden)]
    fn address(this: &Self) -> usize;
}

impl<T: MaybeSendSync + 'static> Readable for StateSignal<T> {
    type Value = T;
    type Stored = T;
    type Reader = StateReader<T>;

    fn to_reader(this: &Self) -> StateReader<T> {
        this.reader()
    }

    fn node(this: &Self) -> Ptr<Node> {
        this.input_node()
    }

    #[inline]
    fn snapshot(this: &Self) -> Ptr<T> {
        this.shared.snapshot()
    }

    #[inline]
    fn address(this: &Self) -> usize {
        Ptr::as_ptr(&this.shared).addr()
    }
}

/// Makes a type [`Readable`] as what it derefs to is.
macro_rules! readable_through_deref {
    ($([$($generics:tt)*] $type:ty => $target:ty;)*) => {$(
        impl<$($generics)*> Readable for $type {
            type Value = <$target as Readable>::Value;
            type Stored = <$target as Readable>::Stored;
            type Reader = <$target as Readable>::Reader;

            fn to_reader(this: &Self) -> Self::Reader {
                <$target as Readable>::to_reader(this)
            }

            fn node(this: &Self) -> Ptr<Node> {
                <$target as Readable>::node(this)
            }

            #[inline]
            fn snapshot(this: &Self) -> Ptr<Self::Stored> {
                <$target as Readable>::snapshot(this)
            }

            #[inline]
            fn address(this: &Self) -> usize {
                <$target as Readable>::address(this)
            }
        }
    )*};
}
pub(crate) use readable_through_deref;

readable_through_deref! {
    [R: Readable] &R => R;
    [T: MaybeSendSync + 'static] State<T> => StateSignal<T>;
    [T: MaybeSendSync + 'static] StateReader<T> => StateSignal<T>;
}

/// The inputs from which the function `F` works out a `T`: a tuple of one to 12 references to
/// [`Readable`]s. It is sealed.
///
/// ```
#[doc = example!(use {Computed, Dependencies, State, computed})]
///
/// fn logged<I, F>(inputs: I, function: F) -> Computed<u32>
/// where
///     I: Dependencies<F, u32>,
///     F: Send + Sync + 'static,
/// {
///     let value = computed(inputs, function);
///     value.connect(|new, _| println!("now {new}"));
///     value
/// }
///
/// let side = State::new(3);
/// assert_eq!(logged((&side,), |side: &u32| side * side).get(), 9);
/// ```
#[diagnostic::on_unimplemented(
    message = "`computed` takes one tuple of up to 12 references to states, lists or computed values",
    note = "write `computed((&first, &second), |first, second| ..)`, or `first.map(|first| ..)`"
)]
pub trait Dependencies<F, T> {
    #[doc(hidden)]
    type Readers: Call<F, T> + Clone + MaybeSendSync + 'static;

    #[doc(hidden)]
    fn to_readers(this: &Self) -> Self::Readers;
    #[doc(hidden)]
    fn nodes(this: &Self) -> Vec<Ptr<Node>>;
    /// Whether these are readers of the same values.
    #[doc(hidden)]
    fn are(this: &Self, readers: &Self::Readers) -> bool;
}

/// A tuple of readers, whose values can be lent to the function `F`.
pub trait Call<F, T> {
    /// Calls it with the values as they are stored.
    fn call(&self, function: &F) -> T;
}

macro_rules! impl_dependencies {
    (#[$docs:meta] [$($done:tt)*]) => {};
    (#[$docs:meta] [$($done:tt)*] $next:tt $Next:ident $($rest:tt)*) => {
        impl_dependencies!(@one #[$docs] $($done)* $next $Next);
        impl_dependencies!(#[doc(hidden)] [$($done)* $next $Next] $($rest)*);
    };
    (@one #[$docs:meta] $($index:tt $I:ident)*) => {
        #[$docs]
        impl<$($I: Readable,)* F, T> Dependencies<F, T> for ($(&$I,)*)
        where
            F: Fn($(&$I::Value),*) -> T,
        {
            type Readers = ($($I::Reader,)*);

            fn to_readers(this: &Self) -> Self::Readers {
                ($($I::to_reader(this.$index),)*)
            }

            fn nodes(this: &Self) -> Vec<Ptr<Node>> {
                vec![$($I::node(this.$index)),*]
            }

            #[inline]
            fn are(this: &Self, readers: &Self::Readers) -> bool {
                $($I::address(this.$index) == Readable::address(&readers.$index))&&*
            }
        }

        impl<$($I: Readable,)* F, T> Call<F, T> for ($($I,)*)
        where
            F: Fn($(&$I::Value),*) -> T,
        {
            #[inline]
            fn call(&self, function: &F) -> T {
                function($(Borrow::borrow(&*$I::snapshot(&self.$index))),*)
            }
        }
    };
}

impl_dependencies!(#[doc = "Shown for one input; a tuple may have up to 12."] [] 0 I0 1 I1 2 I2 3 I3 4 I4 5 I5 6 I6 7 I7 8 I8 9 I9 10 I10 11 I11);
