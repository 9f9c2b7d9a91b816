//! What the port says of the bytes that it has moved.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll},
};

use signals_bridge::{
    Error, Link, Port,
    port::{Frame, Incoming, NatsPort, Progress, Quirks, SendError},
};
use signals_runtime::signals;

use crate::{harness::*, support::run};

/// Notes a port's progress at each flush.
struct Observed(NatsPort, Rc<Cell<Progress>>);

impl Port for Observed {
    fn quirks(&self) -> Quirks {
        self.0.quirks()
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
        let poll = self.0.poll_flush(cx);
        self.1.set(self.0.progress());
        poll
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_close(cx)
    }
}

#[signals(remote, noted(String))]
struct Diary {}

#[test]
fn the_clients_bytes_count_only_for_a_port_that_waits_for_them() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let idle = NatsPort::mirror(&client, "diary").await.unwrap();
        let progress = Rc::new(Cell::default());
        let port = NatsPort::owner(&client, "diary").await.unwrap();
        let diary = Diary { signals: Default::default() };
        let mut link = Link::new(Observed(port, Rc::clone(&progress)));
        link.export(&diary).unwrap();
        (0..2).for_each(|_| diary.emit().noted("x".repeat(600_000)));
        link.handle().close();
        link.run().await.unwrap();

        assert!(progress.get().sent >= 600_000, "{progress:?}");
        assert_eq!(idle.progress(), Progress::default());
    });
}
