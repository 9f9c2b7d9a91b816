//! The application's handle to one port of a channel.

use std::{fmt, sync::Arc};

use crate::{Error, session::Outbox};

/// One port of a channel. Dropping this leaves the port in the channel.
///
/// ```
/// # use signals_bridge::{Channel, Error, port};
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Error> {
/// let (channel, (near, _far)) = (Channel::new(), port::pair());
/// let port = channel.add_port(near);
/// drop(channel.run());
/// assert!(matches!(port.closed().await, Err(Error::Closed)));
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct PortHandle(pub(super) Arc<Outbox>);

impl PortHandle {
    /// Sends what is queued for the port and a `closeEvent`, and then drops it. What the peer
    /// sent before it learnt of this is still delivered, until [`closed`](Self::closed).
    pub fn remove(&self) {
        self.0.close();
    }

    /// Waits until the port has left the channel.
    ///
    /// # Errors
    /// If it failed, or its peer died, stalled or never spoke.
    pub async fn closed(&self) -> Result<(), Error> {
        self.0.outcome().await
    }
}

impl fmt::Debug for PortHandle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PortHandle").finish_non_exhaustive()
    }
}
