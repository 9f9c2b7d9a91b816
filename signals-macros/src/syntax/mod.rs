//! Helpers for syn's trees, which any stage may use. They know nothing of the stages or the model.

pub mod attributes;
pub mod fragments;
pub mod generics;
pub mod lifetimes;
pub mod spans;
pub mod type_text;
pub mod types;
pub mod visibility;
