//! Hints for the optimiser.

/// Marks a branch as rare, so that the usual one needs no jump and has its calls inlined. Rust 1.89
/// lacks `std::hint::cold_path`.
#[cold]
#[inline]
pub(crate) fn cold_path() {}
