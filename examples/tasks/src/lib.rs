//! A task manager. [`model`] has all of its behaviour, and [`window`] draws that with egui.

pub mod model;
pub mod window;
