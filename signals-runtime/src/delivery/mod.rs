//! When the listeners of a state run: the delivery loop, and batches.

pub(crate) mod batch;
mod rounds;
mod runaway;
mod scope;

pub(crate) use rounds::{Rounds, Subject, deliver, deliver_after};
pub(crate) use runaway::Culprit;
