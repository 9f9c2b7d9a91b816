//! Hands what arrives on the port to the protocol, in turns that leave time for the rest.

use std::{
    collections::VecDeque,
    task::{Context, Poll},
    time::Duration,
};

use super::{peer::Peer, protocol::Protocol, ticker::Ticker};
use crate::{Error, Port, logging, port::Incoming, timer::Stopwatch};

/// How many frames are read before other work gets a turn.
const FRAMES_PER_TURN: u32 = 256;

/// A turn that has taken this long ends early, as listeners run inside it.
const LONG_TURN: Duration = Duration::from_millis(10);

#[derive(Debug, Default)]
pub struct Reader {
    pub frames_read: u64,
    /// The turns that ended because they took long.
    pub slow_turns: u64,
    /// Frames that left the port earlier, and come before those still in it.
    pub put_back: VecDeque<String>,
    /// Whether to read even what the protocol does not want yet.
    pub reads_ahead: bool,
    has_port_ended: bool,
}

impl Reader {
    pub fn has_ended(&self) -> bool {
        self.has_port_ended && self.put_back.is_empty()
    }

    pub fn read(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
        ticker: &Ticker,
    ) -> Result<(), Error> {
        let turn = Stopwatch::start();
        for count in 1..=FRAMES_PER_TURN {
            if !self.read_one(cx, port, protocol, peer)? {
                return Ok(());
            }
            self.frames_read += 1;
            // The clock costs too much to read for each frame. Listeners that turn slow between
            // two readings still cannot hold up a heartbeat, as a tick ends the turn too.
            let is_tick_due = ticker.is_due();
            if is_tick_due || count.is_power_of_two() {
                let is_slow = turn.elapsed() >= LONG_TURN;
                self.slow_turns += u64::from(is_slow);
                if is_slow || is_tick_due {
                    break;
                }
            }
        }
        cx.waker().wake_by_ref();
        Ok(())
    }

    /// False if there was nothing to read.
    #[inline(always)]
    fn read_one(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
    ) -> Result<bool, Error> {
        if let Some(text) = self.put_back.pop_front() {
            if self.put_back.is_empty() {
                self.put_back = VecDeque::new();
            }
            return protocol.receive(&text, peer).map(|()| true);
        }
        if self.has_port_ended || !(protocol.wants_input() || self.reads_ahead) {
            return Ok(false);
        }
        if let Some(text) = port.__lend_frame() {
            logging::received(text);
            return protocol.receive(text, peer).map(|()| true);
        }
        match port.poll_receive(cx)? {
            Poll::Pending => return Ok(false),
            Poll::Ready(Incoming::Frame(text)) => {
                logging::received(&text);
                protocol.receive(&text, peer)?;
            }
            Poll::Ready(Incoming::Fault(fault)) => protocol.report(&fault),
            Poll::Ready(Incoming::Resync) => protocol.resync(),
            Poll::Ready(Incoming::__Peer(sender, event)) => {
                protocol.peer_event(sender, event, peer)
            }
            Poll::Ready(Incoming::End) => {
                self.has_port_ended = true;
                protocol.input_ended();
            }
        }
        Ok(true)
    }
}
