//! The macros behind `signals-runtime`.

#![forbid(unsafe_code)]
