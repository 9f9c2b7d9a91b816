//! Writes the TypeScript declarations that the npm package `signals-bridge` takes.
//!
//! A struct with the options `remote` and `typescript` can be added to [`Declarations`]. The types
//! of its values derive `schemars::JsonSchema`, which reads their serde attributes.

mod declarations;
mod description;
mod interface;
mod names;
mod printer;
mod schema;
mod text;
mod types;

pub use declarations::Declarations;
pub use description::Declared;

/// What the option's code calls. Not a public API.
#[doc(hidden)]
pub mod __private {
    pub use super::description::{Described, Description, Entry, Kind, described};
}
