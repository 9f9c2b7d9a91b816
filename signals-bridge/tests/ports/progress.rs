//! The bytes that ports count, also within one frame.

use std::{
    collections::BTreeSet,
    future::poll_fn,
    task::{Context, Poll, ready},
    time::Duration,
};

use signals_bridge::{
    Error, Link, Port,
    port::{Dial, Frame, Incoming, SendError, Serve, WebSocketPort, pair},
};
use tokio::{
    io::{AsyncWriteExt, DuplexStream},
    net::TcpStream,
    task::yield_now,
};
use tokio_tungstenite::{WebSocketStream, client_async, tungstenite::protocol::Role};

use crate::{
    Fibonacci,
    sockets::secret,
    support::{is_pending, limits, run, wire},
};

/// Polls a port that has only part of a frame, until it has counted `bytes`.
async fn receive_part(port: &mut impl Port, bytes: u64) {
    while port.progress().received < bytes {
        assert!(is_pending(poll_fn(|cx| port.poll_receive(cx))).await);
        yield_now().await;
    }
    assert_eq!(port.progress().received, bytes);
}

#[test]
fn a_frame_counts_the_same_at_both_ends() {
    async fn check(mut from: impl Port, mut to: impl Port, bytes: u64) {
        let (sent, received) = (from.progress().sent, to.progress().received);
        secret("a").present(&mut from, &limits(|_| {})).await.unwrap();
        assert!(matches!(poll_fn(|cx| to.poll_receive(cx)).await, Ok(Incoming::Frame(_))));
        assert_eq!(
            (from.progress().sent - sent, to.progress().received - received),
            (bytes, bytes)
        );
    }
    let text = r#"{"secret":"a"}"#.len() as u64;
    run(async {
        let (near, far) = pair();
        check(near, far, text).await;

        let (dial, mut server) = (Dial::new(), Serve::on_port(0).tcp().await.unwrap());
        let (near, far) = tokio::try_join!(dial.tcp(server.local_addr()), server.accept()).unwrap();
        check(near, far, text + 1).await;

        let mut server = Serve::on_port(0).websocket().await.unwrap();
        let url = format!("ws://{}", server.local_addr());
        let (near, far) = tokio::try_join!(dial.websocket(&url), server.accept()).unwrap();
        // A client's header has two bytes and a mask.
        check(near, far, text + 6).await;

        let (near, far) = own_sockets().await;
        check(WebSocketPort::new(near), WebSocketPort::new(far), text).await;
    });
}

#[test]
fn part_of_a_line_counts() {
    run(async {
        let (mut port, mut wire) = wire();
        wire.write(r#"{"signal""#).await;
        receive_part(&mut port, 9).await;
    });
}

#[test]
fn part_of_a_websocket_message_counts() {
    run(async {
        let mut server = Serve::on_port(0).websocket().await.unwrap();
        let stream = TcpStream::connect(server.local_addr()).await.unwrap();
        let (socket, port) = tokio::join!(client_async("ws://localhost", stream), server.accept());
        let (mut socket, mut port) = (socket.unwrap().0, port.unwrap());
        let before = port.progress().received;
        // A text frame of 100 bytes, its mask, and its first byte.
        socket.get_mut().write_all(&[0x81, 0x80 + 100, 0, 0, 0, 0, b'{']).await.unwrap();
        receive_part(&mut port, before + 7).await;
    });
}

async fn own_sockets() -> (WebSocketStream<DuplexStream>, WebSocketStream<DuplexStream>) {
    let (near, far) = tokio::io::duplex(4096);
    let near = WebSocketStream::from_raw_socket(near, Role::Client, None).await;
    (near, WebSocketStream::from_raw_socket(far, Role::Server, None).await)
}

/// Gives the port one long frame by way of a link, and takes the port back.
async fn with_long_frame<P: Port>(port: P, text: &str) -> P {
    struct Lent<'a, P>(&'a mut P);

    impl<P: Port> Port for Lent<'_, P> {
        fn poll_receive(&mut self, _: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
            Poll::Pending
        }
        fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
            self.0.poll_ready(cx)
        }
        fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
            self.0.send(frame)
        }
        fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
            Poll::Ready(Ok(()))
        }
        fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
            Poll::Ready(Ok(()))
        }
    }

    let (mut port, fibonacci) = (port, Fibonacci::default());
    let mut link = Link::new(Lent(&mut port));
    link.export(&fibonacci).unwrap();
    fibonacci.emit().stopped(text.into());
    drop(fibonacci);
    link.run().await.unwrap();
    port
}

#[test]
fn a_slow_message_counts_at_both_ends_of_a_users_own_websocket() {
    run(async {
        let ((near, far), text) = (own_sockets().await, "é".repeat(500_000));
        let mut from = with_long_frame(WebSocketPort::new(near), &text).await;
        // With no time to spare, every fragment is a slow one.
        from.set_limits(&limits(|limits| limits.stall_timeout = Duration::ZERO));
        let (mut to, mut counts) = (WebSocketPort::new(far), Vec::new());
        let arrived = poll_fn(|cx| {
            assert!(!matches!(from.poll_flush(cx), Poll::Ready(Err(_))));
            counts.push((from.progress().sent, to.progress().received));
            loop {
                match ready!(to.poll_receive(cx)).unwrap() {
                    Incoming::Frame(frame) if frame.contains("siginit") => {}
                    other => return Poll::Ready(other),
                }
            }
        });
        assert!(matches!(arrived.await, Incoming::Frame(frame) if frame.contains(&text)));
        let (sent, received): (BTreeSet<_>, BTreeSet<_>) = counts.into_iter().unzip();
        assert!(sent.len() > 3 && received.len() > 3, "{sent:?} {received:?}");
    });
}

/// Left alone, Linux takes megabytes from a writer, and no more until a third of them has left.
#[cfg(target_os = "linux")]
#[test]
fn a_tcp_writer_moves_on_when_its_peer_has_read_a_little() {
    use tokio::io::AsyncReadExt;

    /// What a peer reads at 20 kB/s in half of the stall timeout.
    const A_LITTLE: usize = 300_000;
    run(async {
        let mut server = Serve::on_port(0).tcp().await.unwrap();
        // A slow reader's buffer stays at its first size. This test's fast reads would grow it.
        let peer = tokio::net::TcpSocket::new_v4().unwrap();
        peer.set_recv_buffer_size(64 * 1024).unwrap();
        let mut peer = peer.connect(server.local_addr()).await.unwrap();
        let port = server.accept().await.unwrap();
        let mut port = with_long_frame(port, &"x".repeat(6_000_000)).await;
        for _ in 0..2 {
            // The port writes until it is blocked.
            let mut before = None;
            while before.replace(port.progress().sent) != Some(port.progress().sent) {
                assert!(is_pending(poll_fn(|cx| port.poll_flush(cx))).await);
                yield_now().await;
            }
            let mut bytes = vec![0; A_LITTLE];
            tokio::select! {
                read = peer.read_exact(&mut bytes) => assert_eq!(read.unwrap(), A_LITTLE),
                flush = poll_fn(|cx| port.poll_flush(cx)) => panic!("all was taken: {flush:?}"),
            }
            poll_fn(|cx| {
                assert!(port.poll_flush(cx).is_pending());
                if Some(port.progress().sent) == before { Poll::Pending } else { Poll::Ready(()) }
            })
            .await;
        }
    });
}
