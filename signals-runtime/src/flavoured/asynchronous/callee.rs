//! The closure that each `connect*` method keeps, behind one trait.

use super::accepts::{AcceptsAsync, AcceptsAsyncAfter, AcceptsAsyncOnce};
use super::awaiting::BoxFuture;
use super::primitives::{AnyPtr, Lock, MaybeSend, MaybeSendSync, Ptr, Weak};
use crate::shape::{Args, Shape};

pub(super) trait Callee<S: Shape>: MaybeSendSync {
    /// The future of one call, or `None` if there is nothing left to call.
    ///
    /// The emit keeps what is put in `held` until that future ends, so the future can borrow it.
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        &'f self,
        held: &'f mut Option<AnyPtr>,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> Option<BoxFuture<'f, S::Reply>>;

    /// Whether it can never be called again. This runs under the list's lock.
    fn is_expired(&self) -> bool {
        false
    }
}

pub(super) struct Plain<F>(pub(super) F);

impl<S: AcceptsAsync<F>, F: MaybeSendSync> Callee<S> for Plain<F> {
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        &'f self,
        _held: &'f mut Option<AnyPtr>,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> Option<BoxFuture<'f, S::Reply>> {
        Some(S::start(&self.0, args))
    }
}

pub(super) struct Consumed<F>(pub(super) Lock<Option<F>>);

impl<S: AcceptsAsyncOnce<F>, F: MaybeSend> Callee<S> for Consumed<F> {
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        &'f self,
        _held: &'f mut Option<AnyPtr>,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> Option<BoxFuture<'f, S::Reply>> {
        let listener = self.0.lock().take()?;
        Some(S::start_once(listener, args))
    }
}

pub(super) struct Weakly<T: ?Sized, F> {
    pub(super) target: Weak<T>,
    pub(super) listener: F,
}

impl<S, T, F> Callee<S> for Weakly<T, F>
where
    S: AcceptsAsyncAfter<T, F>,
    T: ?Sized + MaybeSendSync + 'static,
    F: MaybeSendSync,
{
    fn start<'f, 'm: 'f, 'r: 'f, 'a: 'f, 'b: 'f, 'c: 'f>(
        &'f self,
        held: &'f mut Option<AnyPtr>,
        args: Args<'m, 'r, 'a, 'b, 'c, S>,
    ) -> Option<BoxFuture<'f, S::Reply>> {
        // An unsized target cannot become a `dyn Any`, but its pointer can.
        let target: AnyPtr = Ptr::new(self.target.upgrade()?);
        let target: &Ptr<T> = held.insert(target).downcast_ref().expect("it was just put there");
        Some(S::start_after(&self.listener, target, args))
    }

    fn is_expired(&self) -> bool {
        self.target.strong_count() == 0
    }
}
