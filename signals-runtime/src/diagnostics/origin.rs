//! Where a listener was connected.
//!
//! Every function between a public `connect*` and [`Origin::caller`] has
//! `#[cfg_attr(feature = "tracing", track_caller)]`. A closure cannot have it, so none may lie
//! between them.

use std::panic::Location;

/// The user's line, or nothing at all without the feature `tracing`.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    #[cfg(feature = "tracing")]
    location: &'static Location<'static>,
}

#[cfg(not(feature = "tracing"))]
const _: () = assert!(size_of::<Origin>() == 0);

impl Origin {
    #[inline(always)]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn caller() -> Self {
        Self {
            #[cfg(feature = "tracing")]
            location: Location::caller(),
        }
    }

    pub(crate) fn location(self) -> Option<&'static Location<'static>> {
        #[cfg(feature = "tracing")]
        return Some(self.location);
        #[cfg(not(feature = "tracing"))]
        None
    }
}
