//! Hands what arrives on the port to the protocol.

use std::task::{Context, Poll};

use super::{peer::Peer, protocol::Protocol};
use crate::{Error, Port, port::Incoming};

/// How many frames are read before other work gets a turn.
const FRAMES_PER_TURN: usize = 256;

#[derive(Debug, Default)]
pub struct Reader {
    pub has_ended: bool,
}

impl Reader {
    pub fn read(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
    ) -> Result<(), Error> {
        for _ in 0..FRAMES_PER_TURN {
            if self.has_ended || !protocol.wants_input() {
                return Ok(());
            }
            if let Some(text) = port.__lend_frame() {
                protocol.receive(text, peer)?;
                continue;
            }
            match port.poll_receive(cx)? {
                Poll::Pending => return Ok(()),
                Poll::Ready(Incoming::Frame(text)) => protocol.receive(&text, peer)?,
                Poll::Ready(Incoming::Fault(fault)) => protocol.report(&fault),
                Poll::Ready(Incoming::Resync) => protocol.resync(),
                Poll::Ready(Incoming::Peer(sender, event)) => {
                    protocol.peer_event(sender, event, peer)
                }
                Poll::Ready(Incoming::End) => {
                    self.has_ended = true;
                    protocol.input_ended();
                }
            }
        }
        cx.waker().wake_by_ref();
        Ok(())
    }
}
