//! Tests of the whole pipeline, which need no compiler.

mod robustness;
mod rules;
mod snapshots;
