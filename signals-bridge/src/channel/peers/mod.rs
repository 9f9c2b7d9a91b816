//! The rules that differ between a port with one peer and a port with many.

mod many;
mod one;
mod rules;

use std::sync::Arc;

pub use rules::{Due, Loss, Rules};

use crate::{Limits, port::Quirks, session::Outbox};

pub fn rules_for(quirks: Quirks, outbox: Arc<Outbox>, limits: &Limits) -> Box<dyn Rules> {
    match quirks.broadcast {
        true => Box::new(many::ManyPeers::default()),
        false => Box::new(one::OnePeer::new(outbox, limits)),
    }
}
