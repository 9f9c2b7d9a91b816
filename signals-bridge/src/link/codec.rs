//! How generated code writes, reads and describes one argument.
//!
//! All three go through one function for each type, so that a type without serde's traits gives
//! one error.

use std::ops::ControlFlow;

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Fault,
    answerer::ReplyTo,
    wire::{self, Arguments, Call},
};

/// The type of an argument, a state or a reply.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot travel to another process",
    label = "this needs serde's `Serialize` and `Deserialize`",
    note = "derive both, or keep the signal local by making it less visible than its struct"
)]
pub trait Travels: Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> Travels for T {}

/// What a reference argument points to. It arrives in a box, as it may be `str` or a slice.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot travel to another process",
    label = "this needs serde's `Serialize` and `Deserialize`",
    note = "derive both, or keep the signal local by making it less visible than its struct"
)]
pub trait TravelsBoxed {
    /// Its codec.
    const CODEC: Codec<Self, Box<Self>>;
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + ?Sized> TravelsBoxed for T
where
    Box<T>: DeserializeOwned,
{
    const CODEC: Codec<T, Box<T>> = Codec::new();
}

/// The codec of an argument that is passed by value.
#[inline]
pub fn by_value<T: Travels>() -> Codec<T, T> {
    Codec::new()
}

/// The codec of an argument `&T`.
#[inline]
pub fn by_reference<T: TravelsBoxed + ?Sized>() -> Codec<T, Box<T>> {
    T::CODEC
}

/// Writes a `T`, and reads it back as an `Owned`.
pub struct Codec<T: ?Sized, Owned> {
    write: fn(&mut Arguments, &T),
    read: fn(&mut Call<'_>) -> Result<Owned, Fault>,
    shape: fn() -> String,
}

impl<T: Serialize + ?Sized, Owned: DeserializeOwned> Codec<T, Owned> {
    const fn new() -> Self {
        Self {
            write: Arguments::push,
            read: |call| call.argument(),
            shape: wire::shape_of::<Owned>,
        }
    }
}

impl<T: ?Sized, Owned> Codec<T, Owned> {
    /// Writes the next argument.
    #[inline]
    pub fn write(self, arguments: &mut Arguments, value: &T) {
        (self.write)(arguments, value);
    }

    /// Reads the next argument.
    #[inline]
    pub fn read(&self, call: &mut Call<'_>) -> Result<Owned, Fault> {
        (self.read)(call)
    }

    /// The type as the handshake describes it.
    pub fn shape(self) -> String {
        (self.shape)()
    }
}

impl<T> Codec<T, T> {
    /// Answers a request with these replies.
    pub fn reply(self, call: &mut Call<'_>, values: impl IntoIterator<Item = T>) {
        if let Some(replies) = &mut call.replies {
            values.into_iter().for_each(|value| (self.write)(replies, &value));
        }
    }

    /// Writes the reply to a call.
    pub fn answer(self, ReplyTo(id): ReplyTo, value: &T) -> Arguments {
        let mut reply = Arguments::of_reply(id);
        (self.write)(&mut reply, value);
        reply
    }

    /// Reads the reply to a call.
    pub fn read_one(self, call: &mut Call<'_>) -> Result<T, Fault> {
        let value = self.read(call)?;
        call.finish().map(|()| value)
    }

    /// Reads every listener's reply.
    pub fn read_all(self, call: &mut Call<'_>) -> Result<Vec<T>, Fault> {
        std::iter::from_fn(|| call.peek().map(|_| self.read(call))).collect()
    }

    /// Reads the first `Break`, if there was one.
    pub fn read_break(self, call: &mut Call<'_>) -> Result<ControlFlow<T>, Fault> {
        match call.peek() {
            Some(_) => self.read(call).map(ControlFlow::Break),
            None => Ok(ControlFlow::Continue(())),
        }
    }
}
