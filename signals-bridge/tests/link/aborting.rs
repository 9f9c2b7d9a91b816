//! A port gets a short time to tell its peer why a link or a channel gives up.

use std::{
    cell::RefCell,
    rc::Rc,
    task::{Context, Poll},
};

use signals_bridge::{
    Channel, Error, Link, Port,
    port::{Frame, Incoming, SendError},
};
use tokio::task::spawn_local;

use crate::{
    FibonacciMirror,
    support::{SHORT, limits, run},
};

/// Receives one frame and then ends. Its abort never finishes.
struct Scripted {
    frame: Option<&'static str>,
    cause: Rc<RefCell<Option<String>>>,
}

fn scripted(frame: &'static str) -> (Scripted, Rc<RefCell<Option<String>>>) {
    let cause = Rc::default();
    (Scripted { frame: Some(frame), cause: Rc::clone(&cause) }, cause)
}

impl Port for Scripted {
    fn poll_receive(&mut self, _: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        assert_eq!(*self.cause.borrow(), None, "the port is read after its abort");
        Poll::Ready(Ok(self
            .frame
            .take()
            .map_or(Incoming::End, |text| Incoming::Frame(text.into()))))
    }
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }
    fn send(&mut self, _: Frame<'_>) -> Result<(), SendError> {
        Ok(())
    }
    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }
    fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }
    fn poll_abort(&mut self, _: &mut Context<'_>, cause: &Error) -> Poll<()> {
        self.cause.replace(Some(cause.to_string()));
        Poll::Pending
    }
}

const OTHER_VERSION: &str =
    "the handshake failed: the protocol version is 1 here but 2 at the peer";

#[test]
fn a_link_aborts_its_port_with_the_cause_and_stays_failed() {
    run(async {
        let (port, cause) = scripted(r#"{"signal":"siginit","args":[],"bridgeVersion":2}"#);
        let mut link = Link::with_limits(port, limits(|limits| limits.close_timeout = SHORT));
        assert_eq!(link.mirror::<FibonacciMirror>().await.unwrap_err().to_string(), OTHER_VERSION);
        assert_eq!(link.run().await.unwrap_err().to_string(), OTHER_VERSION);
        assert_eq!(cause.take().unwrap(), OTHER_VERSION);
    });
}

#[test]
fn a_channel_aborts_a_port_with_the_cause() {
    run(async {
        let (port, cause) = scripted(r#"{"type":"startEvent","bridgeVersion":2}"#);
        let channel = Channel::with_limits(limits(|limits| limits.close_timeout = SHORT));
        channel.on_fault(|_| {});
        spawn_local(channel.run());
        assert_eq!(channel.add_port(port).closed().await.unwrap_err().to_string(), OTHER_VERSION);
        assert_eq!(cause.take().unwrap(), OTHER_VERSION);
    });
}

#[test]
fn a_clean_end_is_no_abort() {
    let (port, cause) = scripted(crate::PLAIN_INIT);
    run(Link::new(port).run()).unwrap();
    assert_eq!(cause.take(), None);
}
