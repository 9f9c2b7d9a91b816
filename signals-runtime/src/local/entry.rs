//! How the default flavour holds a listener: in a box.
//!
//! A box is cheaper to call than an `Rc`, but cannot be copied. So a list that changes under an
//! emit is copied as *loans*, which point into the pinned lane, and takes the boxes over when that
//! emit ends. Emits on one thread end in reverse order, so no loan outlives its lane, and the
//! first lane holds none.

use std::mem;

use super::both::lane::Lane;
use super::both::slot::Listener;
use crate::shape::Shape;

pub(crate) enum Entry<S: Shape> {
    Owned(Box<dyn Listener<S>>),
    Loan { lane: u32, position: u32 },
}

const NO_LANE: u32 = u32::MAX;

impl<S: Shape> Entry<S> {
    pub(crate) const VACANT: Self = Self::Loan { lane: NO_LANE, position: 0 };

    #[inline]
    pub(crate) fn new(listener: impl Listener<S> + 'static) -> Self {
        Self::Owned(Box::new(listener))
    }

    /// The listener, unless this is a vacancy or a loan.
    #[inline]
    pub(crate) fn held(&self) -> Option<&dyn Listener<S>> {
        match self {
            Self::Owned(listener) => Some(&**listener),
            Self::Loan { .. } => None,
        }
    }

    /// Lends out the listener, unless this is a vacancy.
    #[inline]
    pub(crate) fn visit<R>(
        &self,
        lanes: &Lane<S>,
        visit: impl FnOnce(&dyn Listener<S>) -> R,
    ) -> Option<R> {
        let lender;
        let listener = match *self {
            Self::Owned(ref listener) => &**listener,
            Self::Loan { lane: NO_LANE, .. } => return None,
            Self::Loan { lane, position } => {
                lender = lanes.nth(lane).peek();
                lender[position as usize].held()?
            }
        };
        Some(visit(listener))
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
    pub(crate) fn inherit(&mut self, lender_lane: u32, lender: &mut [Self]) {
        if let Self::Loan { lane, position } = *self
            && lane == lender_lane
        {
            *self = mem::replace(&mut lender[position as usize], Self::VACANT);
        }
    }
}
