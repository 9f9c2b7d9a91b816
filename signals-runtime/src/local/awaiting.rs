//! How the default flavour starts an async listener: it calls it in place.

pub(crate) use crate::shape::LocalFuture as BoxFuture;

/// Every type, as a listener is never cloned.
pub(crate) trait Repeatable {}
impl<F> Repeatable for F {}

/// Every type, as a listener's future need not be `Send`.
pub(crate) trait AsyncListener<First, Args, R> {}
impl<F, First, Args, R> AsyncListener<First, Args, R> for F {}

/// Picks this flavour's way to start a listener.
macro_rules! start {
    (in_place: $in_place:expr, by_value: $by_value:expr,) => {
        $in_place
    };
}
pub(crate) use start;
