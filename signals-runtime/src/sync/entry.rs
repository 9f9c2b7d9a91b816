//! How the thread-safe flavour holds a listener: in an `Arc`.
//!
//! Each listener has its own count, so it is dropped when the emits that saw it end, even if other
//! emits overlap them for ever.

use std::sync::Arc;

/// The pointer that owns a listener.
pub(crate) type Holder<L> = Arc<L>;

/// One place in a list of listeners of the type `L`.
pub(crate) enum Entry<L: ?Sized> {
    Held(Arc<L>),
    Vacant { run: u32 },
}

impl<L: ?Sized> Entry<L> {
    pub(crate) const VACANT: Self = Self::vacancy(0);

    pub(crate) const fn vacancy(run: u32) -> Self {
        Self::Vacant { run }
    }

    /// The length of the run of vacancies that this one starts or ends, if known, or else 0.
    #[inline]
    pub(crate) fn run(&self) -> u32 {
        if let Self::Vacant { run } = *self { run } else { 0 }
    }

    #[inline]
    pub(crate) fn new(listener: Holder<L>) -> Self {
        Self::Held(listener)
    }

    /// The listener, unless this is a vacancy.
    #[inline]
    pub(crate) fn held(&self) -> Option<&L> {
        if let Self::Held(listener) = self { Some(listener) } else { None }
    }

    /// Always `None`: in this flavour every entry owns its listener.
    #[inline]
    pub(crate) fn lender(&self) -> Option<(u32, u32)> {
        None
    }

    /// Whether an emit under way may still reach the listener.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        matches!(self, Self::Held(listener) if Arc::strong_count(listener) > 1)
    }

    /// A second entry for the listener.
    pub(crate) fn share(&self, _lane: u32, _position: u32) -> Self {
        match self {
            Self::Held(listener) => Self::Held(Arc::clone(listener)),
            Self::Vacant { run } => Self::vacancy(*run),
        }
    }

    /// There is nothing to take over from a lane: a shared entry has its own count.
    pub(crate) fn inherit(_heirs: &mut [Self], _lender_lane: u32, _lender: &mut [Self]) {}
}
