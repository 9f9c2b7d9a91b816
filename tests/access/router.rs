//! `Accept` on an application's own router.

use std::net::{Ipv4Addr, SocketAddr};

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderMap, StatusCode},
    routing::get,
    serve::Listener,
};
use futures_util::{SinkExt, StreamExt};
use signals_bridge::{
    Error, Link, Port,
    port::{Accept, Dial, SocketPort},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, BufStream},
    net::{TcpListener, TcpStream},
    sync::mpsc::{UnboundedReceiver, unbounded_channel},
};
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream, connect_async,
    tungstenite::{self, Message},
};

use crate::{
    assert_carries, secret,
    support::{Faults, SHORT, limits, run},
};

async fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
    let url = format!("ws://{}/signals", listener.local_addr().unwrap());
    (listener, url)
}

fn router(accept: Accept) -> (Router, UnboundedReceiver<SocketPort>) {
    let (sender, ports) = unbounded_channel();
    let route = accept.route(async move |port| sender.send(port).unwrap());
    (Router::new().route("/signals", route), ports)
}

pub async fn serve(accept: Accept) -> (String, UnboundedReceiver<SocketPort>) {
    let ((listener, url), (router, ports)) = (listen().await, router(accept));
    tokio::spawn(axum::serve(listener, router).into_future());
    (url, ports)
}

/// The status that the server answers with.
async fn status(dial: Dial, url: &str) -> u16 {
    let Err(error) = dial.websocket(url).await else { return 101 };
    let text = error.to_string();
    text.split(' ').find_map(|word| word.parse().ok()).unwrap_or_else(|| panic!("{text}"))
}

async fn close_code(socket: &mut WebSocketStream<MaybeTlsStream<TcpStream>>) -> u16 {
    loop {
        let message: Result<_, tungstenite::Error> = socket.next().await.unwrap();
        if let Message::Close(close) = message.unwrap() {
            return close.unwrap().code.into();
        }
    }
}

#[test]
fn it_carries_a_link_either_way_and_knows_its_peer() {
    run(async {
        let (url, mut ports) = serve(Accept::new().secret(secret("open"))).await;
        let dial = Dial::new().secret(secret("open"));
        let (dialled, port) = (dial.websocket(&url).await.unwrap(), ports.recv().await.unwrap());
        assert_eq!(port.peer_addr().ip(), Ipv4Addr::LOCALHOST);
        assert_ne!(port.peer_addr(), dialled.peer_addr());
        assert_eq!(port.token(), None);
        assert_carries(dialled, port).await;
        let (dialled, port) = (dial.websocket(&url).await.unwrap(), ports.recv().await.unwrap());
        assert_carries(port, dialled).await;
    });
}

#[test]
fn it_works_on_a_listener_of_another_kind() {
    struct Buffered(TcpListener);

    impl Listener for Buffered {
        type Io = BufStream<TcpStream>;
        type Addr = SocketAddr;

        async fn accept(&mut self) -> (Self::Io, SocketAddr) {
            let (stream, peer) = self.0.accept().await.unwrap();
            (BufStream::new(stream), peer)
        }

        fn local_addr(&self) -> std::io::Result<SocketAddr> {
            self.0.local_addr()
        }
    }

    run(async {
        let ((listener, url), (router, mut ports)) = (listen().await, router(Accept::new()));
        tokio::spawn(axum::serve(Buffered(listener), router).into_future());
        let dialled = Dial::new().websocket(&url).await.unwrap();
        let port = ports.recv().await.unwrap();
        assert_eq!(port.peer_addr().to_string(), "0.0.0.0:0");
        assert_carries(port, dialled).await;
    });
}

#[test]
fn only_listed_origins_and_our_own_on_loopback_get_in() {
    run(async {
        let faults = Faults::default();
        let accept = Accept::new().allow_origin("https://app.example").on_fault(faults.handler());
        let (url, _ports) = serve(accept).await;
        for (host, origin, expected) in [
            ("api.example", "https://app.example", 101),
            ("127.0.0.1:8080", "http://127.0.0.1:8080", 101),
            ("localhost:8080", "http://localhost:8080", 101),
            ("[::1]:8080", "http://[::1]:8080", 101),
            ("localhost:8080", "http://localhost:3000", 403),
            ("localhost:8080", "null", 403),
            ("other.example:8080", "http://other.example:8080", 403),
            ("localhost.example", "http://localhost.example", 403),
        ] {
            let dial = Dial::new().header("Host", host).header("Origin", origin);
            assert_eq!(status(dial, &url).await, expected, "{origin}");
            let refusal = format!("the peer was refused: the origin {origin} is not allowed");
            assert_eq!(faults.take(), Vec::from_iter((expected == 403).then_some(refusal)));
        }
    });
}

#[test]
fn a_plain_request_gets_400() {
    run(async {
        let faults = Faults::default();
        let (url, _ports) = serve(Accept::new().on_fault(faults.handler())).await;
        let mut stream = TcpStream::connect(url.split('/').nth(2).unwrap()).await.unwrap();
        stream.write_all(b"GET /signals HTTP/1.1\r\nConnection: close\r\n\r\n").await.unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).await.unwrap();
        assert!(answer.starts_with("HTTP/1.1 400"), "{answer}");
        assert!(faults.next().await.contains("upgrade"));
    });
}

#[test]
fn a_wrong_secret_or_an_empty_token_is_closed_with_1008() {
    run(async {
        for (accept, frame, cause) in [
            (Accept::new().secret(secret("open")), r#"{"secret":"shut"}"#, "a wrong secret"),
            (Accept::new().require_token(), r#"{"secret":""}"#, "empty or too long"),
            (Accept::new().require_token(), r#"{"signal":"siginit"}"#, "no token"),
        ] {
            let faults = Faults::default();
            let (url, ports) = serve(accept.on_fault(faults.handler())).await;
            let (mut socket, _) = connect_async(url).await.unwrap();
            socket.send(Message::text(frame)).await.unwrap();
            assert_eq!(close_code(&mut socket).await, 1008);
            drop(socket);
            assert!(faults.next().await.ends_with(cause) && ports.is_empty());
        }
    });
}

#[test]
fn an_oversized_message_is_closed_with_1009() {
    run(async {
        let limits = limits(|limits| limits.max_frame_bytes = 1000);
        let (url, mut ports) = serve(Accept::new().limits(limits)).await;
        let (mut socket, _) = connect_async(url).await.unwrap();
        socket.send(Message::text("x".repeat(1001))).await.unwrap();
        let link = Link::with_limits(ports.recv().await.unwrap(), limits);
        let (outcome, code) = tokio::join!(link.run(), close_code(&mut socket));
        assert!(matches!(outcome, Err(Error::Overflow { limit: 1000, .. })) && code == 1009);
    });
}

#[test]
fn part_of_a_message_counts_as_progress() {
    run(async {
        let (url, mut ports) = serve(Accept::new()).await;
        let (mut socket, _) = connect_async(url).await.unwrap();
        let mut port = ports.recv().await.unwrap();
        // The header of a masked text of 100 bytes, and the first of them.
        socket.get_mut().write_all(&[0x81, 0x80 | 100, 0, 0, 0, 0, b'{']).await.unwrap();
        std::future::poll_fn(|cx| {
            assert!(port.poll_receive(cx).is_pending());
            if port.progress().received == 7 { ().into() } else { std::task::Poll::Pending }
        })
        .await;
    });
}

#[test]
fn a_silent_client_holds_its_turn_until_the_timeout() {
    run(async {
        let limits = limits(|limits| {
            (limits.max_pending_connections, limits.handshake_timeout) = (1, 5 * SHORT);
        });
        let faults = Faults::default();
        let accept = Accept::new().require_token().limits(limits).on_fault(faults.handler());
        let (url, mut ports) = serve(accept).await;
        let _silent = connect_async(&url).await.unwrap();
        let dial = Dial::new().secret(secret("ada"));
        // Its own wait may end at about the same time, with status 503.
        let _ = dial.websocket(&url).await;
        assert!(faults.take().iter().any(|fault| fault.starts_with("timed out")));
        let _dialled = dial.websocket(&url).await.unwrap();
        assert_eq!(ports.recv().await.unwrap().token(), Some(&secret("ada")));
    });
}

#[test]
fn a_handler_runs_its_own_extractors_first() {
    run(async {
        let (sender, mut clients) = unbounded_channel();
        let handler =
            async move |State(accept): State<Accept>, all: HeaderMap, request: Request| {
                let cookie = all.get("cookie").ok_or(StatusCode::UNAUTHORIZED)?.clone();
                let serve = async move |port| sender.send((cookie, port)).unwrap();
                Ok::<_, StatusCode>(accept.upgrade(request, serve).await)
            };
        let router = Router::new().route("/signals", get(handler)).with_state(Accept::new());
        let (listener, url) = listen().await;
        tokio::spawn(axum::serve(listener, router).into_future());

        assert_eq!(status(Dial::new(), &url).await, 401);
        let dialled = Dial::new().header("Cookie", "user=ada").websocket(&url).await.unwrap();
        let (cookie, port) = clients.recv().await.unwrap();
        assert_eq!(cookie, "user=ada");
        assert_carries(port, dialled).await;
    });
}
