//! The Rust ends of the browser tests. The tests steer them from JavaScript, and read what they
//! log.

#![forbid(unsafe_code)]

#[cfg(target_arch = "wasm32")]
mod browser;
pub mod structs;

#[cfg(all(doctest, target_arch = "wasm32"))]
#[doc = include_str!("../../../../../docs/browser.md")]
struct Manual;
