//! The tests and examples of the signals crates.

#![forbid(unsafe_code)]
