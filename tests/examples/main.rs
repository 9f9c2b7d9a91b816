//! Builds and runs each example, and checks what it prints.

#![forbid(unsafe_code)]

mod button;
mod cargo;
mod downloads;
mod editor;
mod program;
mod settings;
