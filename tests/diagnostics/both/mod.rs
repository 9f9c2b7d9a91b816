mod debug;
mod listeners;
mod locations;
mod panics;
mod spans;

use super::{Ptr, flavour};
