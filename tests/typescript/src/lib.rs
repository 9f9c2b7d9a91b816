//! The manual's page, so that its Rust code is compiled as a doctest.

#![forbid(unsafe_code)]

#[cfg(all(doctest, feature = "services"))]
#[doc = include_str!("../../../docs/typescript.md")]
mod page {}

/// A type without `JsonSchema` is an error, and with it the same struct compiles.
///
/// ```compile_fail,E0277
/// #[derive(serde::Serialize, serde::Deserialize)]
/// pub struct Spec;
///
/// #[signals_runtime::signals(remote, typescript, added(Spec))]
/// pub struct Queue {}
/// # fn main() {}
/// ```
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// pub struct Spec;
///
/// #[signals_runtime::signals(remote, typescript, added(Spec))]
/// pub struct Queue {}
/// # fn main() {}
/// ```
#[cfg(all(doctest, feature = "services"))]
mod without_schema {}
