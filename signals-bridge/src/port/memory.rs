use std::{
    pin::Pin,
    task::{Context, Poll, ready},
};

use futures_channel::mpsc;
use futures_core::Stream;

use super::{Frame, Incoming, Port, Progress, Quirks, SendError};
use crate::Error;

/// The frames that may be on their way in each direction.
const CAPACITY: usize = 64;

/// Two ports joined in memory, for threads and for tests.
pub fn pair() -> (MemoryPort, MemoryPort) {
    let (to_right, from_left) = mpsc::channel(CAPACITY - 1);
    let (to_left, from_right) = mpsc::channel(CAPACITY - 1);
    (
        MemoryPort { outgoing: to_right, incoming: from_right, progress: Progress::default() },
        MemoryPort { outgoing: to_left, incoming: from_left, progress: Progress::default() },
    )
}

/// One end of a [`pair`].
#[derive(Debug)]
pub struct MemoryPort {
    outgoing: mpsc::Sender<String>,
    incoming: mpsc::Receiver<String>,
    progress: Progress,
}

impl Port for MemoryPort {
    fn quirks(&self) -> Quirks {
        Quirks { half_close: true, ..Quirks::default() }
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        let next = ready!(Pin::new(&mut self.incoming).poll_next(cx));
        self.progress.received += next.as_ref().map_or(0, |text| text.len() as u64);
        Poll::Ready(Ok(next.map_or(Incoming::End, Incoming::Frame)))
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.outgoing.poll_ready(cx).map_err(|_| Error::PeerLost)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.outgoing.start_send(frame.text.to_owned()).map_err(|_| Error::PeerLost)?;
        self.progress.sent += frame.text.len() as u64;
        Ok(())
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.outgoing.close_channel();
        Poll::Ready(Ok(()))
    }

    fn progress(&self) -> Progress {
        self.progress
    }
}
