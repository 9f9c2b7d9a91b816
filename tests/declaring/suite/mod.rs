//! The tests that hold in both flavours and both spellings.

mod asynchronous;
mod auto_traits;
mod computed;
mod derives;
mod entries;
mod generics;
mod handle;
mod lists;
mod options;
mod reflect;
mod shapes;
mod states;
mod surroundings;
mod whole_struct;

use super::flavour;
