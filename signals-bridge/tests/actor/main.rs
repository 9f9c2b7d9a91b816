//! Links, mirrors and the option `remote`.

mod declaring;
#[path = "../support/mod.rs"]
mod support;
