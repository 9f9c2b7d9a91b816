//! Shapes: what a signal's listeners take and give back.
//!
//! The rest of the runtime sees a shape's arguments as one tuple, [`Args`], so
//! only this folder and the emit methods know about arity.

#![expect(private_interfaces, reason = "a hidden item with a private type seals a trait")]

mod arity;
mod awaits;
mod lent;
mod reply;
mod traits;

pub(crate) use arity::for_each_shape;
pub(crate) use awaits::{Awaits, AwaitsAfter, AwaitsOnce, LocalFuture};
pub(crate) use lent::LentAs;
pub use lent::{Argument, Fixed, Lend, Lent, Mut, OwnedArgument, Pointee, Ref};
pub use reply::{Flow, NoReply, Relay};
pub use traits::{
    Accepts, AcceptsAfter, AcceptsMut, AcceptsOnce, AcceptsQueued, ListOwner, OwnedArgs, Owner,
    Shape,
};
pub(crate) use traits::{Args, Seal};
