//! One signal re-emitting another.

use super::connection::Connection;
use super::emitter::Emitter;
use super::list::{Handler, List};
use super::observer::Signal;
use super::primitives::Ptr;
use crate::shape::{Args, Relay, Shape};

impl<S: Shape + 'static> Emitter<S> {
    /// Re-emits `source`, without copying the arguments, until either owner is gone.
    ///
    /// It works for signals without replies and for `ControlFlow`, whose `Break` passes through.
    ///
    /// Each forward emits from inside its source's emit. So signals that forward in a circle
    /// recurse without end, and a chain of thousands can overflow the stack. Forward from the first
    /// source directly, or queue a link of the chain in an [`Inbox`](crate::Inbox).
    ///
    /// ```
    #[doc = example!(use Emitter)]
    ///
    /// let (button, dialog) = (Emitter::<fn(&u32)>::new(), Emitter::new());
    /// dialog.forward_from(button.signal());
    /// let presses = dialog.signal().record();
    /// button.emit(&2);
    /// assert_eq!(presses.take(), [2]);
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn forward_from(&self, source: &Signal<S>) -> Connection
    where
        S::Reply: Relay,
    {
        let target = Ptr::clone(self.signal().list());
        source.attach(|connection| Forward { target, connection: connection.clone() })
    }
}

struct Forward<S: Shape> {
    target: Ptr<List<S>>,
    connection: Connection,
}

impl<S: Shape<Reply: Relay> + 'static> Handler<S> for Forward<S> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        if self.target.is_closed() {
            self.connection.disconnect();
            return None;
        }
        Some(self.target.emit(args))
    }

    fn is_expired(&self) -> bool {
        self.target.is_closed()
    }
}
