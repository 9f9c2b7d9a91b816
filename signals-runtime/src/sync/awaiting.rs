//! How the thread-safe flavour starts an async listener: it calls a clone of it by value.
//!
//! Stable Rust cannot ask that the future of an `AsyncFn` be `Send`. It can ask that of the future
//! that an `FnOnce` returns, and every async closure is an `FnOnce` too.

use std::pin::Pin;

pub(crate) type BoxFuture<'f, R> = Pin<Box<dyn Future<Output = R> + Send + 'f>>;

/// A listener that can be called by value more than once.
#[diagnostic::on_unimplemented(
    message = "an async listener of a `sync` signal must be `Clone`",
    label = "this captures something that is not `Clone`",
    note = "the listener is cloned for each call; put what it captures in an `Arc`, or use `connect_once`"
)]
pub(crate) trait Repeatable: Clone {}

#[diagnostic::do_not_recommend]
impl<F: Clone> Repeatable for F {}

/// A function of the tuples `First` and `Args` whose future is `Send`. `First` holds a weak
/// listener's target, and is otherwise empty.
pub(crate) trait AsyncListener<First, Args, R> {
    type Future: Future<Output = R> + Send;

    fn start(self, first: First, args: Args) -> Self::Future;
}

macro_rules! impl_async_listener {
    ($($next:ident: $Next:ident $(, $name:ident: $A:ident)*)?) => {
        impl_async_listener!(@one [] $($next: $Next $(, $name: $A)*)?);
        impl_async_listener!(@one [target: T] $($next: $Next $(, $name: $A)*)?);
        $(impl_async_listener!($($name: $A),*);)?
    };
    (@one [$($first:ident: $First:ident)?] $($name:ident: $A:ident),*) => {
        impl<F, Call, R, $($First,)? $($A),*> AsyncListener<($($First,)?), ($($A,)*), R> for F
        where
            F: FnOnce($($First,)? $($A),*) -> Call,
            Call: Future<Output = R> + Send,
        {
            type Future = Call;

            fn start(self, ($($first,)?): ($($First,)?), ($($name,)*): ($($A,)*)) -> Call {
                self($($first,)? $($name),*)
            }
        }
    };
}

impl_async_listener!(a0: A0, a1: A1, a2: A2, a3: A3, a4: A4, a5: A5, a6: A6, a7: A7, a8: A8, a9: A9,
    a10: A10, a11: A11);

/// Picks this flavour's way to start a listener.
macro_rules! start {
    (in_place: $in_place:expr, by_value: $by_value:expr,) => {
        Box::pin($by_value)
    };
}
pub(crate) use start;
