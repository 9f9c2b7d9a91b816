//! TCP, Unix sockets, and the checks before a peer is let in.

use std::net::Ipv4Addr;

use signals_bridge::{
    Error, Link, Secret,
    port::{Dial, Serve, StreamPort, pair},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    task::spawn_local,
};

use crate::{
    FibonacciMirror, assert_carries,
    support::{Faults, SHORT, limits, run},
};

pub fn secret(text: &str) -> Secret {
    Secret::new(text).unwrap()
}

#[test]
fn memory_carries_a_link() {
    let (near, far) = pair();
    run(assert_carries(near, far));
}

#[cfg(unix)]
#[test]
fn a_unix_socket_carries_a_link() {
    run(async {
        let (near, far) = tokio::net::UnixStream::pair().unwrap();
        assert_carries(StreamPort::new(near), StreamPort::new(far)).await;
    });
}

#[test]
fn tcp_binds_to_loopback_and_carries_a_link_either_way() {
    run(async {
        let mut server = Serve::on_port(0).secret(secret("a \"b\"\n")).tcp().await.unwrap();
        assert_eq!(server.local_addr().ip(), Ipv4Addr::LOCALHOST);
        let (dial, address) = (Dial::new().secret(secret("a \"b\"\n")), server.local_addr());
        let (dialled, accepted) = tokio::try_join!(dial.tcp(address), server.accept()).unwrap();
        assert_carries(dialled, accepted).await;
        let (dialled, accepted) = tokio::try_join!(dial.tcp(address), server.accept()).unwrap();
        assert_carries(accepted, dialled).await;
    });
}

#[test]
fn each_end_knows_the_address_of_the_other() {
    run(async {
        let mut server = Serve::on_port(0).tcp().await.unwrap();
        let stream = TcpStream::connect(server.local_addr()).await.unwrap();
        assert_eq!(server.accept().await.unwrap().peer_addr(), stream.local_addr().unwrap());
        let dialled = Dial::new().tcp(server.local_addr()).await.unwrap();
        assert_eq!(dialled.peer_addr(), server.local_addr());
    });
}

#[test]
fn without_the_secret_a_peer_gets_no_byte_and_is_not_accepted() {
    let long = format!("{{\"secret\":\"{}", "x".repeat(9000));
    run(async {
        let faults = Faults::default();
        let serve = Serve::on_port(0).secret(secret("open")).on_fault(faults.handler());
        let mut server = serve.tcp().await.unwrap();
        let address = server.local_addr();
        let accepting = spawn_local(async move { server.accept().await.map(drop) });
        for (first, cause) in [
            ("{\"secret\":\"opem\"}\n{\"secret\":\"open\"}\n", "a wrong secret"),
            ("{\"secret\":\"ope\"}\n", "a wrong secret"),
            ("{\"secret\":\"open\\u0000\"}\n", "a wrong secret"),
            ("{\"signal\":\"siginit\",\"args\":[]}\n", "no secret"),
            (&long, "no secret"),
        ] {
            let mut stream = TcpStream::connect(address).await.unwrap();
            stream.write_all(first.as_bytes()).await.unwrap();
            assert_eq!(faults.next().await, format!("the peer was refused: it presented {cause}"));
            assert_eq!(stream.read(&mut [0]).await.unwrap_or(0), 0);
        }

        let port = Dial::new().secret(secret("shut")).tcp(address).await.unwrap();
        Link::new(port).mirror::<FibonacciMirror>().await.unwrap_err();
        assert!(!accepting.is_finished());
        let _port = Dial::new().secret(secret("open")).tcp(address).await.unwrap();
        accepting.await.unwrap().unwrap();
    });
}

#[test]
fn a_silent_peer_does_not_hold_up_the_next() {
    run(async {
        let limits = limits(|limits| limits.handshake_timeout *= 100);
        let mut server =
            Serve::on_port(0).secret(secret("open")).limits(limits).tcp().await.unwrap();
        let _silent = TcpStream::connect(server.local_addr()).await.unwrap();
        let dialled = Dial::new().secret(secret("open")).tcp(server.local_addr()).await.unwrap();
        assert_carries(dialled, server.accept().await.unwrap()).await;
    });
}

#[test]
fn peers_beyond_the_bound_wait_until_a_silent_one_times_out() {
    run(async {
        let faults = Faults::default();
        let limits = limits(|limits| {
            (limits.handshake_timeout, limits.max_pending_connections) = (5 * SHORT, 1)
        });
        let serve =
            Serve::on_port(0).secret(secret("open")).limits(limits).on_fault(faults.handler());
        let mut server = serve.tcp().await.unwrap();
        let _silent = TcpStream::connect(server.local_addr()).await.unwrap();
        let _dialled = Dial::new().secret(secret("open")).tcp(server.local_addr()).await.unwrap();
        server.accept().await.unwrap();
        assert!(faults.take()[0].starts_with("timed out after 500ms"));
    });
}

#[test]
fn a_web_pages_post_to_a_tcp_port_delivers_nothing() {
    run(async {
        let mut server = Serve::on_port(0).tcp().await.unwrap();
        let mut stream = TcpStream::connect(server.local_addr()).await.unwrap();
        let request = "POST / HTTP/1.1\r\nHost: a\r\n\r\n{\"signal\":\"siginit\",\"args\":[\"stepped\",\"stopped\"]}\n";
        stream.write_all(request.as_bytes()).await.unwrap();
        let mut link = Link::new(server.accept().await.unwrap());
        assert!(matches!(link.mirror::<FibonacciMirror>().await, Err(Error::Refused(_))));
    });
}

#[test]
fn a_secret_is_never_empty_and_never_printed() {
    assert!(matches!(Secret::new(""), Err(Error::Usage(_))));
    assert!(matches!(Secret::new(&"x".repeat(Secret::MAX_BYTES + 1)), Err(Error::Usage(_))));
    let printed = format!(
        "{:?} {:?}",
        Dial::new().secret(secret("open")),
        Serve::on_port(0).secret(secret("open"))
    );
    assert!(!printed.contains("open"), "{printed}");
}
