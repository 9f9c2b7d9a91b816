//! How the thread-safe flavour holds a listener: in an `Arc`.
//!
//! Each listener has its own count, so it is dropped when the emits that saw it end, even if other
//! emits overlap them for ever.

use std::sync::Arc;

use super::both::lane::Lane;
use super::both::slot::Listener;
use crate::shape::Shape;

pub(crate) struct Entry<S: Shape>(Option<Arc<dyn Listener<S>>>);

impl<S: Shape> Entry<S> {
    pub(crate) const VACANT: Self = Self(None);

    #[inline]
    pub(crate) fn new(listener: impl Listener<S> + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// The listener, unless this is a vacancy.
    #[inline]
    pub(crate) fn held(&self) -> Option<&dyn Listener<S>> {
        self.0.as_deref()
    }

    /// The same: this flavour has no loans to look up.
    #[inline]
    pub(crate) fn listener(&self, _lanes: &Lane<S>) -> Option<&dyn Listener<S>> {
        self.held()
    }

    /// Whether an emit under way may still reach the listener.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        matches!(&self.0, Some(listener) if Arc::strong_count(listener) > 1)
    }

    /// A second entry for the listener.
    pub(crate) fn share(&self, _lane: u32, _position: u32) -> Self {
        Self(self.0.clone())
    }

    /// There is nothing to take over from a lane: a shared entry has its own count.
    pub(crate) fn inherit(_heirs: &mut [Self], _lender_lane: u32, _lender: &mut [Self]) {}
}
