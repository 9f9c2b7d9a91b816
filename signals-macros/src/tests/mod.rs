//! Tests of the whole pipeline, which need no compiler.

mod hygiene;
mod robustness;
mod rules;
mod snapshots;
