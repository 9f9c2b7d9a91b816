use std::{
    fmt, io,
    pin::Pin,
    process::{Command, ExitStatus, Stdio},
    task::{Context, Poll},
    time::Duration,
};

use super::{glued, stream::StreamPort};
use crate::{
    Error, Limits, Port,
    port::{Frame, Incoming, Progress, Quirks, SendError},
    timer::Timer,
};

/// A port over a child process's standard input and output.
///
/// It ends once the child has exited and its output is read, with [`Error::ChildFailed`] unless
/// the child succeeded. Dropping the port kills the child, but not processes that the child began.
pub struct ChildPort {
    stream: StreamPort,
    id: Option<u32>,
    /// Owns the child.
    exit: Pin<Box<dyn Future<Output = io::Result<ExitStatus>> + Send>>,
    status: Option<ExitStatus>,
    output_ended: bool,
    close_timeout: Duration,
    /// Runs from the exit or the end of output, whichever comes first, to the other. Output
    /// restarts it unless the child has failed, which a chatty grandchild must not hide.
    grace: Option<Timer>,
}

impl ChildPort {
    /// Starts `command` with piped standard input and output. Call it inside a tokio runtime.
    ///
    /// # Errors
    /// If the program cannot be started.
    pub fn spawn(mut command: Command) -> Result<Self, Error> {
        glued::allow_blank_lines(&mut command);
        let program = command.get_program().display().to_string();
        let mut command = tokio::process::Command::from(command);
        let spawned =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true).spawn();
        let mut child = spawned.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot start {program}: {error}"))
        })?;
        let (output, input) = child.stdout.take().zip(child.stdin.take()).ok_or(Error::Closed)?;
        Ok(Self {
            stream: StreamPort::from_halves(output, input).splitting_glued(),
            id: child.id(),
            exit: Box::pin(async move { child.wait().await }),
            status: None,
            output_ended: false,
            close_timeout: Limits::default().close_timeout,
            grace: None,
        })
    }

    /// The child's process id, until it is known to have exited.
    pub fn id(&self) -> Option<u32> {
        self.id.filter(|_| self.status.is_none())
    }

    /// The end of the port, once the output has run dry.
    fn poll_end(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        if self.status.is_none()
            && let Poll::Ready(status) = self.exit.as_mut().poll(cx)
        {
            self.status = Some(status?);
        }
        Poll::Ready(match (self.status, self.output_ended) {
            (None, false) => return Poll::Pending,
            // A grandchild may hold the output open, and a child may live on without it.
            (Some(_), false) | (None, true) if !self.grace_is_over(cx) => return Poll::Pending,
            (Some(status), _) if status.success() => Ok(Incoming::End),
            (Some(status), _) => Err(Error::ChildFailed(status)),
            (None, true) => {
                Err(Error::timeout("the child to exit after its output ended", self.close_timeout))
            }
        })
    }

    fn grace_is_over(&mut self, cx: &mut Context<'_>) -> bool {
        self.grace.get_or_insert_with(|| Timer::after(self.close_timeout)).is_up(cx)
    }
}

impl Port for ChildPort {
    fn quirks(&self) -> Quirks {
        self.stream.quirks()
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.close_timeout = limits.close_timeout;
        self.stream.set_limits(limits);
    }

    #[inline]
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        if !self.output_ended {
            match self.stream.poll_receive(cx) {
                Poll::Ready(Ok(Incoming::End)) => self.output_ended = true,
                Poll::Pending => {}
                item => {
                    self.grace.take_if(|_| self.status.is_none_or(|status| status.success()));
                    return item;
                }
            }
        }
        self.poll_end(cx)
    }

    #[inline]
    fn __lend_frame(&mut self) -> Option<&str> {
        let frame = self.stream.__lend_frame()?;
        self.grace.take_if(|_| self.status.is_none_or(|status| status.success()));
        Some(frame)
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.stream.poll_ready(cx)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.stream.send(frame)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.stream.poll_flush(cx)
    }

    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.stream.poll_close(cx)
    }

    fn progress(&self) -> Progress {
        self.stream.progress()
    }
}

impl fmt::Debug for ChildPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ChildPort").field("id", &self.id).finish_non_exhaustive()
    }
}
