//! Tests of the whole pipeline, which need no compiler.

mod accessor_docs;
mod hygiene;
mod robustness;
mod rules;
mod snapshots;
