//! Blocks on a standard stream that another process has made non-blocking.
//!
//! The mode is shared by all who have the stream open, so it is not ours to change.

use std::{
    io::{self, ErrorKind},
    thread,
    time::Duration,
};

/// How long to wait where the system cannot say when a stream is ready.
const PAUSE: Duration = Duration::from_millis(2);

#[derive(Clone, Copy)]
pub enum Direction {
    Input,
    Output,
}

/// Repeats a read of standard input, or a write of standard output, until it has a result.
pub fn retry<T>(direction: Direction, mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                if wait(direction).is_err() {
                    thread::sleep(PAUSE);
                }
            }
            result => return result,
        }
    }
}

#[cfg(unix)]
fn wait(direction: Direction) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use mio::{Events, Interest, Poll, Token, unix::SourceFd};

    let (descriptor, interest) = match direction {
        Direction::Input => (io::stdin().as_raw_fd(), Interest::READABLE),
        Direction::Output => (io::stdout().as_raw_fd(), Interest::WRITABLE),
    };
    let mut poll = Poll::new()?;
    poll.registry().register(&mut SourceFd(&descriptor), Token(0), interest)?;
    poll.poll(&mut Events::with_capacity(1), None)
}

#[cfg(not(unix))]
fn wait(_: Direction) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
