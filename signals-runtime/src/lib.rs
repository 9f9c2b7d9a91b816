//! Typed signals that only their owner can emit.

#![forbid(unsafe_code)]
