//! How a WebSocket ends: close codes in both directions, and requests that open none.

use std::future::poll_fn;

use futures_util::{SinkExt, StreamExt};
use signals_bridge::{
    Error, Port,
    port::{Dial, Incoming, Serve, SocketPort},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    task::spawn_local,
};
use tokio_tungstenite::{
    WebSocketStream, client_async,
    tungstenite::{Message, protocol::CloseFrame},
};

use crate::support::{Faults, limits, run};

type Socket = WebSocketStream<TcpStream>;

const MAX_FRAME_BYTES: usize = 300_000;

async fn connected() -> (SocketPort, Socket) {
    let limits = limits(|limits| limits.max_frame_bytes = MAX_FRAME_BYTES);
    let mut server = Serve::on_port(0).limits(limits).websocket().await.unwrap();
    let stream = TcpStream::connect(server.local_addr()).await.unwrap();
    let (socket, port) = tokio::join!(client_async("ws://localhost", stream), server.accept());
    (port.unwrap(), socket.unwrap().0)
}

async fn receive(port: &mut SocketPort) -> Result<Incoming, Error> {
    poll_fn(|cx| port.poll_receive(cx)).await
}

async fn next_close(mut socket: Socket) -> (u16, String) {
    let Some(Ok(Message::Close(Some(close)))) = socket.next().await else { panic!("no close") };
    (close.code.into(), close.reason.to_string())
}

#[test]
fn a_peers_failure_code_is_an_error_with_its_reason() {
    run(async {
        for code in [1000, 1001, 1002, 1008, 1009, 1011, 1013, 4000] {
            let (mut port, mut socket) = connected().await;
            socket
                .close(Some(CloseFrame { code: code.into(), reason: "no\n".into() }))
                .await
                .unwrap();
            match receive(&mut port).await {
                Ok(incoming) => assert!(code <= 1001 && matches!(incoming, Incoming::End)),
                Err(error) => assert!(
                    code > 1001 && error.to_string().ends_with(&format!(r"code {code}: no\n")),
                    "{error}"
                ),
            }
            assert_eq!(next_close(socket).await.0, code);
        }
        let (mut port, mut socket) = connected().await;
        socket.close(None).await.unwrap();
        assert!(matches!(receive(&mut port).await, Ok(Incoming::End)));
    });
}

#[test]
fn a_clean_close_has_code_1000() {
    run(async {
        let (mut port, socket) = connected().await;
        poll_fn(|cx| port.poll_close(cx)).await.unwrap();
        assert_eq!(next_close(socket).await, (1000, String::new()));
    });
}

#[test]
fn an_abort_blames_the_peer_with_a_reason_and_this_side_without() {
    run(async {
        let long = format!("the handshake failed: {}", "é".repeat(50));
        for (cause, close) in [
            (Error::Handshake("é".repeat(200)), (1008, long)),
            (Error::port("a private detail"), (1011, String::new())),
        ] {
            let (mut port, socket) = connected().await;
            let abort = poll_fn(|cx| port.poll_abort(cx, &cause));
            assert_eq!(tokio::join!(abort, next_close(socket)).1, close);
        }
    });
}

#[test]
fn input_that_breaks_a_rule_gets_its_code_even_while_more_is_sent() {
    let too_long = [&[0x81, 0xFF][..], &3_000_000u64.to_be_bytes(), &vec![0; 3_000_004]].concat();
    let (not_utf8, unknown_opcode) = ([0x81, 0x81, 0, 0, 0, 0, 0xFF], [0x83, 0x80, 0, 0, 0, 0]);
    run(async {
        for (bytes, code) in [(&too_long[..], 1009), (&not_utf8, 1007), (&unknown_opcode, 1002)] {
            let (mut port, mut socket) = connected().await;
            let server = async move {
                let cause = receive(&mut port).await.unwrap_err();
                poll_fn(|cx| port.poll_abort(cx, &cause)).await;
            };
            let client = async {
                socket.get_mut().write_all(bytes).await.unwrap();
                next_close(socket).await.0
            };
            assert_eq!(tokio::join!(server, client).1, code);
        }
    });
}

#[test]
fn unfragmented_messages_of_any_length_arrive_unchanged() {
    let lengths = [0, 125, 126, 65_535, 65_536, 65_537, 1, 131_072, MAX_FRAME_BYTES, 7];
    let texts = lengths.map(|length| "€".repeat(length / 3) + &"x".repeat(length % 3));
    run(async {
        let (mut port, mut socket) = connected().await;
        let send = async {
            for text in &texts {
                socket.feed(Message::text(text)).await.unwrap();
            }
            socket.flush().await.unwrap();
        };
        let check = async {
            for text in &texts {
                assert!(
                    matches!(receive(&mut port).await, Ok(Incoming::Frame(got)) if got == *text)
                );
            }
        };
        tokio::join!(send, check);
    });
}

#[test]
fn a_request_that_is_no_upgrade_gets_400() {
    run(async {
        let faults = Faults::default();
        let mut server = Serve::on_port(0).on_fault(faults.handler()).websocket().await.unwrap();
        let address = server.local_addr();
        spawn_local(async move { server.accept().await });
        for request in ["GET / HTTP/1.1\r\nHost: a\r\n\r\n", "POST / HTTP/1.1\r\n\r\n", "{}\n"] {
            let (mut stream, mut answer) =
                (TcpStream::connect(address).await.unwrap(), String::new());
            stream.write_all(request.as_bytes()).await.unwrap();
            stream.read_to_string(&mut answer).await.unwrap();
            assert!(answer.starts_with("HTTP/1.1 400 Bad Request\r\n"), "{answer}");
            assert!(faults.next().await.contains("WebSocket protocol error"));
        }
    });
}

#[test]
fn wss_without_tls_says_what_to_enable() {
    run(async {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("wss://{}", listener.local_addr().unwrap());
        let error = Dial::new().websocket(&url).await.unwrap_err();
        assert!(matches!(&error, Error::Usage(text) if text.contains("`native-tls`")), "{error}");
    });
}

#[test]
fn a_refused_peer_gets_the_reason_and_then_the_policy_code() {
    run(async {
        let (port, mut socket) = connected().await;
        let link = signals_bridge::Link::new(port);
        link.handle().refuse("expired");
        let running = spawn_local(link.run());
        let pong = socket.next().await.unwrap().unwrap();
        assert_eq!(pong.to_text().unwrap(), r#"{"link":"pong","refusal":"expired"}"#);
        assert_eq!(next_close(socket).await, (1008, "the peer was refused: expired".into()));
        assert!(matches!(running.await.unwrap(), Err(Error::Refused(_))));
    });
}
