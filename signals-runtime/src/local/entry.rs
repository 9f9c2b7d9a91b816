//! How the default flavour holds a listener: in a box.
//!
//! A box is cheaper to call than an `Rc`, but cannot be copied. So a list that changes under an
//! emit is copied as *loans*, which point into the pinned lane, and takes the boxes over when that
//! emit ends. Emits on one thread end in reverse order, so no loan outlives its lane, and the
//! first lane holds none.

use std::mem;

/// The pointer that owns a listener.
pub(crate) type Holder<L> = Box<L>;

/// One place in a list of listeners of the type `L`.
pub(crate) enum Entry<L: ?Sized> {
    Owned(Box<L>),
    /// With [`NO_LANE`] it is a vacancy, and `position` is its [`Entry::run`].
    Loan {
        lane: u32,
        position: u32,
    },
}

const NO_LANE: u32 = u32::MAX;

impl<L: ?Sized> Entry<L> {
    pub(crate) const VACANT: Self = Self::vacancy(0);

    pub(crate) const fn vacancy(run: u32) -> Self {
        Self::Loan { lane: NO_LANE, position: run }
    }

    /// The length of the run of vacancies that this one starts or ends, if known, or else 0.
    #[inline]
    pub(crate) fn run(&self) -> u32 {
        if let Self::Loan { lane: NO_LANE, position } = *self { position } else { 0 }
    }

    #[inline]
    pub(crate) fn new(listener: Holder<L>) -> Self {
        Self::Owned(listener)
    }

    /// The listener, unless this is a vacancy or a loan.
    #[inline]
    pub(crate) fn held(&self) -> Option<&L> {
        match self {
            Self::Owned(listener) => Some(listener),
            Self::Loan { .. } => None,
        }
    }

    /// The lane and the position of the entry that owns the listener, if this is a loan.
    #[inline]
    pub(crate) fn lender(&self) -> Option<(u32, u32)> {
        match *self {
            Self::Owned(_) | Self::Loan { lane: NO_LANE, .. } => None,
            Self::Loan { lane, position } => Some((lane, position)),
        }
    }

    /// Whether an emit under way may still reach the listener.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        self.held().is_none()
    }

    /// A second entry for the listener, which is at this position of this pinned lane.
    pub(crate) fn share(&self, lane: u32, position: u32) -> Self {
        match *self {
            Self::Owned(_) => Self::Loan { lane, position },
            Self::Loan { lane, position } => Self::Loan { lane, position },
        }
    }

    /// Takes over what was shared from `lender`, the entries of a lane that is no longer pinned.
    pub(crate) fn inherit(heirs: &mut [Self], lender_lane: u32, lender: &mut [Self]) {
        for heir in heirs {
            if let Self::Loan { lane, position } = *heir
                && lane == lender_lane
            {
                mem::swap(heir, &mut lender[position as usize]);
            }
        }
    }
}
