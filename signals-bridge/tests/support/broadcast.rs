//! A port that says it has many peers.

use std::task::{Context, Poll};

use signals_bridge::{
    Error, Port,
    port::{Frame, Incoming, Quirks, SendError, StreamPort},
};

pub struct Broadcast(pub StreamPort);

impl Port for Broadcast {
    fn quirks(&self) -> Quirks {
        let mut quirks = Quirks::default();
        quirks.broadcast = true;
        quirks
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.0.poll_receive(cx)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.0.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_close(cx)
    }
}
