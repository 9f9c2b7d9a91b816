//! What stands in for `on` in a build that logs nothing.

use std::net::SocketAddr;

use crate::{Error, Fault};

#[derive(Default)]
pub struct PeerSpan(());

pub struct Entered;

impl PeerSpan {
    #[inline]
    pub fn enter(&mut self, _: impl FnOnce() -> Option<SocketAddr>) -> Entered {
        Entered
    }
}

pub fn fault(_: &Fault) -> bool {
    false
}

pub fn failure(_: &Error) {}

#[inline]
pub fn received(_: &str) {}

#[inline]
pub fn sent(_: &str) {}
