//! How the default flavour starts an async listener: it calls it in place.

use std::pin::Pin;

pub(crate) type BoxFuture<'f, R> = Pin<Box<dyn Future<Output = R> + 'f>>;

/// Every type, as a listener is never cloned.
pub(crate) trait Repeatable {}
impl<F> Repeatable for F {}

/// Every type, as a listener's future need not be `Send`.
pub(crate) trait AsyncListener<Args, R> {}
impl<F, Args, R> AsyncListener<Args, R> for F {}

/// The future of one call of a listener, which is `borrowed` or `owned`.
macro_rules! start {
    ($held:ident $listener:ident($($arg:ident),*)) => {
        Box::pin($listener($($arg),*))
    };
}
pub(crate) use start;
