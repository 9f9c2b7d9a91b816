//! The model on a replaced clock, and the window through egui_kittest.

mod board;
mod export;
mod file;
mod support;
mod window;
