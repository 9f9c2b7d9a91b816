//! Bits that differ between processes and tabs, for ids. They are not fit for secrets.

#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub fn random_bits() -> u64 {
    use std::hash::{BuildHasher, RandomState};
    RandomState::new().hash_one(std::process::id())
}

/// In a browser `RandomState` is the same in every tab.
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub fn random_bits() -> u64 {
    js_sys::Math::random().to_bits()
}

/// An id that no other channel will have.
pub fn random_id() -> String {
    format!("{:016x}{:016x}", random_bits(), random_bits())
}
