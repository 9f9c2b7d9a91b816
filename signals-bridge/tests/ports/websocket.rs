//! WebSocket servers and clients.

use std::net::Ipv4Addr;

use futures_util::{SinkExt, StreamExt};
use signals_bridge::{
    Error, Link,
    port::{Dial, Serve, Server},
};
use tokio::task::spawn_local;
use tokio_tungstenite::{
    connect_async,
    tungstenite::{self, Message, client::IntoClientRequest},
};

use crate::{
    FibonacciMirror, assert_carries,
    sockets::secret,
    support::{Faults, limits, run},
};

fn url(server: &Server) -> String {
    format!("ws://{}", server.local_addr())
}

#[test]
fn it_binds_to_loopback_and_carries_a_link_either_way() {
    run(async {
        let mut server = Serve::on_port(0).secret(secret("open")).websocket().await.unwrap();
        assert_eq!(server.local_addr().ip(), Ipv4Addr::LOCALHOST);
        let (dial, url) = (Dial::new().secret(secret("open")), url(&server));
        let (dialled, accepted) = tokio::try_join!(dial.websocket(&url), server.accept()).unwrap();
        assert_eq!(dialled.peer_addr(), server.local_addr());
        assert_eq!(accepted.peer_addr().ip(), Ipv4Addr::LOCALHOST);
        assert_ne!(accepted.peer_addr(), server.local_addr());
        assert_carries(dialled, accepted).await;
        let (dialled, accepted) = tokio::try_join!(dial.websocket(&url), server.accept()).unwrap();
        assert_carries(accepted, dialled).await;
    });
}

#[test]
fn only_allowed_origins_get_in() {
    run(async {
        for (allowed, origin, gets_in) in [
            (None, "http://localhost", false),
            (Some("https://app.example"), "https://app.example", true),
            (Some("https://app.example"), "https://app.example.test", false),
            (Some("https://app.example"), "http://app.example", false),
            (Some("https://app.example"), "null", false),
        ] {
            let faults = Faults::default();
            let serve = allowed.into_iter().fold(Serve::on_port(0), Serve::allow_origin);
            let mut server = serve.on_fault(faults.handler()).websocket().await.unwrap();
            let mut request = url(&server).into_client_request().unwrap();
            request.headers_mut().insert("Origin", origin.parse().unwrap());
            let accepting = spawn_local(async move { server.accept().await });
            let outcome = connect_async(request).await;
            if gets_in {
                assert!(outcome.is_ok() && accepting.await.unwrap().is_ok());
            } else {
                assert!(
                    matches!(outcome, Err(tungstenite::Error::Http(answer)) if answer.status() == 403)
                );
                assert!(
                    faults.next().await.ends_with(&format!("the origin {origin} is not allowed"))
                );
            }
        }
    });
}

#[test]
fn a_wrong_secret_gets_no_message() {
    run(async {
        let faults = Faults::default();
        let serve = Serve::on_port(0).secret(secret("open")).on_fault(faults.handler());
        let mut server = serve.websocket().await.unwrap();
        let url = url(&server);
        let accepting = spawn_local(async move { server.accept().await });
        let (mut socket, _) = connect_async(url).await.unwrap();
        socket.send(Message::text(r#"{"secret":"shut"}"#)).await.unwrap();
        let Some(Ok(Message::Close(Some(close)))) = socket.next().await else { panic!("no close") };
        assert_eq!(u16::from(close.code), 1008);
        drop(socket);
        assert_eq!(faults.next().await, "the peer was refused: it presented a wrong secret");
        assert!(!accepting.is_finished());
    });
}

#[test]
fn a_binary_message_is_skipped_and_an_oversized_one_ends_the_link() {
    run(async {
        let limits = limits(|limits| limits.max_frame_bytes = 1000);
        let mut server = Serve::on_port(0).limits(limits).websocket().await.unwrap();
        let (socket, port) = tokio::join!(connect_async(url(&server)), server.accept());
        let mut socket = socket.unwrap().0;
        for message in [
            Message::text(r#"{"signal":"siginit","args":["stepped","stopped"]}"#),
            Message::binary(vec![1]),
            Message::text(r#"{"signal":"stepped","args":[1]}"#),
            Message::text("x".repeat(1001)),
        ] {
            socket.send(message).await.unwrap();
        }
        let (mut link, faults) = (Link::with_limits(port.unwrap(), limits), Faults::default());
        link.on_fault(faults.handler());
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        assert!(matches!(link.run().await, Err(Error::Overflow { limit: 1000, .. })));
        assert_eq!(steps.take(), [1]);
        assert_eq!(faults.take(), ["skipped a malformed frame: a binary message"]);
    });
}
