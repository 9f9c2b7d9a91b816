//! How the default flavour holds a listener: in a box.
//!
//! A box is cheaper to call than an `Rc`, but cannot be copied. So a list that changes under an
//! emit is copied as *loans*, which point into the pinned lane, and takes the boxes over when that
//! emit ends. Emits on one thread end in reverse order, so no loan outlives its lane, and the
//! first lane holds none.

use std::cell::Ref;
use std::mem;
use std::ops::Deref;

use super::both::lane::{Entries, Lane};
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

    /// The listener, unless this is a vacancy.
    #[inline]
    pub(crate) fn listener<'a>(&'a self, lanes: &'a Lane<S>) -> Option<Found<'a, S>> {
        match *self {
            Self::Owned(ref listener) => Some(Found::Held(&**listener)),
            Self::Loan { lane: NO_LANE, .. } => None,
            Self::Loan { lane, position } => Some(Found::Lent(lanes.nth(lane).peek(), position)),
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

/// A listener, here or in the lane that lent it.
pub(crate) enum Found<'a, S: Shape> {
    Held(&'a (dyn Listener<S> + 'static)),
    Lent(Ref<'a, Entries<S>>, u32),
}

impl<S: Shape> Deref for Found<'_, S> {
    type Target = dyn Listener<S>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Held(listener) => *listener,
            Self::Lent(lender, position) => match &lender[*position as usize] {
                Entry::Owned(listener) => &**listener,
                Entry::Loan { .. } => unreachable!("a loan points to the entry that owns the box"),
            },
        }
    }
}
