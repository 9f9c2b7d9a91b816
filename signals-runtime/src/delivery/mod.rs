//! When the listeners of a state run: the delivery loop, and batches.

pub(crate) mod batch;
mod rounds;

pub(crate) use rounds::{Rounds, Subject, deliver};
