//! What answers a struct's calls, as a link holds it. It is apart from `link/` because each flavour
//! names its own.

use std::pin::Pin;

use crate::{
    Fault,
    wire::{Arguments, Call},
};

/// Stands for the answerer of a struct that has no calls.
#[derive(Debug)]
pub struct NoAnswerer;

/// The call that a reply is for.
#[derive(Clone, Copy, Debug)]
pub struct ReplyTo(pub(crate) u64);

/// The methods of a generated trait, by name.
pub trait Answerer {
    /// Runs the method, and gives the frame of its reply.
    type Answer: Future<Output = Arguments> + Unpin;

    /// Reads the call's arguments. The method runs only once the future is polled.
    fn start(&self, call: &mut Call<'_>, reply_to: ReplyTo) -> Result<Self::Answer, Fault>;
}

macro_rules! answerer {
    ($(#[$docs:meta])* $name:ident, $answer:ident $(, $bound:ident)?) => {
        type $answer = Pin<Box<dyn Future<Output = Arguments> $(+ $bound)?>>;

        $(#[$docs])*
        #[allow(clippy::type_complexity, reason = "it is the signature of `start`")]
        pub struct $name(Box<dyn Fn(&mut Call<'_>, ReplyTo) -> Result<$answer, Fault> $(+ $bound)?>);

        impl $name {
            /// Boxes the generated code that picks the method.
            pub fn new(
                start: impl Fn(&mut Call<'_>, ReplyTo) -> Result<$answer, Fault> $(+ $bound)? + 'static,
            ) -> Self {
                Self(Box::new(start))
            }

            /// Boxes the future of one call.
            pub fn answer(
                future: impl Future<Output = Arguments> $(+ $bound)? + 'static,
            ) -> Result<$answer, Fault> {
                Ok(Box::pin(future))
            }
        }

        impl Answerer for $name {
            type Answer = $answer;

            fn start(&self, call: &mut Call<'_>, reply_to: ReplyTo) -> Result<$answer, Fault> {
                (self.0)(call, reply_to)
            }
        }
    };
}

answerer! {
    /// An answerer that stays on its thread.
    LocalAnswerer, LocalAnswer
}

answerer! {
    /// The answerer of a struct with the option `sync`.
    SharedAnswerer, SharedAnswer, Send
}

impl From<SharedAnswerer> for LocalAnswerer {
    fn from(shared: SharedAnswerer) -> Self {
        Self::new(move |call, reply_to| Ok(shared.start(call, reply_to)?))
    }
}
