//! A peer lives as long as it makes progress. Each transfer here outlasts every timeout.

use std::time::Duration;

use signals_bridge::{Error, Limits, Link, port::StreamPort};
use signals_runtime::{State, signals};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, duplex, split},
    task::spawn_local,
};

use crate::{
    FULL_INIT, Fibonacci, FibonacciMirror,
    support::{SHORT, limits, run, wire},
};

const CHUNK: usize = 256;
const PAUSE: Duration = Duration::from_millis(2);

fn long_text() -> String {
    "x".repeat(200 * CHUNK)
}

fn short_timeouts() -> Limits {
    limits(|limits| {
        (limits.handshake_timeout, limits.stall_timeout) = (SHORT, SHORT);
        (limits.close_timeout, limits.linger_timeout) = (SHORT, SHORT);
    })
}

async fn trickle(mut from: impl AsyncRead + Unpin, mut to: impl AsyncWrite + Unpin) {
    let mut chunk = [0; CHUNK];
    while let Ok(length @ 1..) = from.read(&mut chunk).await
        && to.write_all(&chunk[..length]).await.is_ok()
    {
        tokio::time::sleep(PAUSE).await;
    }
    let _ = to.shutdown().await;
}

/// Two links on a slow wire that buffers this much in each direction.
fn slow_links(buffer: usize) -> (Link<StreamPort>, Link<StreamPort>) {
    let ((near, left), (right, far)) = (duplex(buffer), duplex(buffer));
    let ((from_left, to_left), (from_right, to_right)) = (split(left), split(right));
    spawn_local(trickle(from_left, to_right));
    spawn_local(trickle(from_right, to_left));
    [near, far].map(|end| Link::with_limits(StreamPort::new(end), short_timeouts())).into()
}

#[test]
fn a_long_frame_arrives_whether_it_waits_in_the_port_or_in_a_buffer() {
    for buffer in [CHUNK, 1 << 20] {
        run(async {
            let (mut owner, mut observer) = slow_links(buffer);
            let fibonacci = Fibonacci::default();
            owner.export(&fibonacci).unwrap();
            let owner = spawn_local(owner.run());
            let stops = observer.mirror::<FibonacciMirror>().await.unwrap().stopped().record();
            let observer = spawn_local(observer.run());
            fibonacci.emit().stopped(long_text());
            drop(fibonacci);
            owner.await.unwrap().unwrap();
            observer.await.unwrap().unwrap();
            assert!(stops.take() == [long_text()]);
        });
    }
}

#[test]
fn a_long_first_value_arrives_in_the_handshake() {
    #[signals(remote)]
    #[derive(Default)]
    struct Page {
        #[signals(state)]
        text: State<String>,
    }

    run(async {
        let (mut owner, mut observer) = slow_links(1 << 20);
        let page = Page::default();
        page.text.set(long_text());
        owner.export(&page).unwrap();
        let owner = spawn_local(owner.run());
        let mirror: PageMirror = observer.mirror().await.unwrap();
        assert!(mirror.text().get() == long_text());
        drop(page);
        observer.run().await.unwrap();
        owner.await.unwrap().unwrap();
    });
}

#[test]
fn emits_alone_do_not_prolong_a_handshake() {
    run(async {
        let (port, mut wire) = wire();
        spawn_local(async move {
            loop {
                wire.send(r#"{"signal":"stepped","args":[1]}"#).await;
                tokio::time::sleep(PAUSE).await;
            }
        });
        let mut link = Link::with_limits(port, short_timeouts());
        assert!(matches!(link.mirror::<FibonacciMirror>().await, Err(Error::Timeout { .. })));
    });
}

#[test]
fn a_slow_listener_leaves_time_for_pongs() {
    let emits = "{\"signal\":\"stepped\",\"args\":[1]}\n".repeat(200);
    // Frames that come before the handshake wait in the link, and later ones in the port.
    for input in [format!("{FULL_INIT}\n{emits}"), format!("{emits}{FULL_INIT}\n")] {
        run(async {
            let (port, mut wire) = wire();
            wire.write(input + "{\"link\":\"bye\"}\n").await;
            let mut link = Link::with_limits(port, short_timeouts());
            let mirror: FibonacciMirror = link.mirror().await.unwrap();
            mirror.stepped().connect(|_| std::thread::sleep(PAUSE));
            let (outcome, frames) = tokio::join!(link.run(), wire.rest());
            outcome.unwrap();
            let pongs = frames.iter().filter(|frame| frame.contains("pong")).count();
            assert!(pongs >= 4, "{frames:?}");
        });
    }
}

#[test]
fn a_peer_that_has_closed_its_side_is_not_expected_to_answer_pings() {
    run(async {
        let (mut owner, mut observer) = slow_links(CHUNK);
        let fibonacci = Fibonacci::default();
        owner.export(&fibonacci).unwrap();
        fibonacci.emit().stopped(long_text());
        let owner = spawn_local(owner.run());
        let stops = observer.mirror::<FibonacciMirror>().await.unwrap().stopped().record();
        observer.handle().close();
        observer.run().await.unwrap();
        owner.await.unwrap().unwrap();
        assert!(stops.take() == [long_text()]);
    });
}
