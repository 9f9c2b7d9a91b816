//! What the feature `tracing` logs, and what it never does.

use std::{cell::RefCell, io, sync::Once};

use signals_bridge::{
    Channel, Link,
    port::{Accept, Dial, Serve},
};
use tokio::{io::AsyncWriteExt, net::TcpStream, task::spawn_local};
use tracing::Level;

use crate::{
    Speaker, SpeakerMirror, router, secret,
    support::{Faults, run, until},
};

thread_local! {
    /// Each test has a thread of its own, on which all its tasks run.
    static LOG: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

struct ThreadLog;

impl io::Write for ThreadLog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.with(|log| io::Write::write(&mut *log.borrow_mut(), bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One subscriber serves all tests, as `tracing` remembers for the whole process who listens.
fn subscribe() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        tracing_subscriber::fmt().with_max_level(Level::TRACE).with_writer(|| ThreadLog).init();
    });
}

fn log() -> String {
    LOG.with(|log| String::from_utf8(log.borrow().clone()).unwrap())
}

async fn logged(parts: &[&str]) {
    until(|| log().lines().any(|line| parts.iter().all(|part| line.contains(part)))).await;
}

#[test]
fn frames_are_logged_with_their_peer_and_without_secrets() {
    subscribe();
    run(async {
        let (url, mut ports) = router::serve(Accept::new().require_token()).await;
        let url = url.replace("ws://", "ws://ada:hush-password@") + "?key=hush-query";
        let dial = Dial::new().secret(secret("hush-token")).header("Cookie", "hush-cookie");
        let mut observer = Link::new(dial.redial_websocket(&url));
        let (speaker, port) = (Speaker::default(), spawn_local(async move { ports.recv().await }));
        let mirroring = spawn_local(async move {
            let _mirror: SpeakerMirror = observer.mirror().await?;
            observer.run().await
        });
        let port = port.await.unwrap().unwrap();
        let client = format!("peer={}", port.peer_addr());
        let server = format!("peer={}", url.split(['@', '/']).nth(3).unwrap());
        let mut owner = Link::new(port);
        owner.export(&speaker).unwrap();
        spawn_local(owner.run());
        speaker.emit().said("hush-argument".into());

        logged(&["TRACE", &client, r#"sent {"signal":"said",..} bytes=42"#]).await;
        logged(&["TRACE", &server, r#"received {"signal":"said",..} bytes=42"#]).await;
        assert!(!log().contains("hush") && !mirroring.is_finished(), "{}", log());
    });
}

#[test]
fn a_secret_that_nobody_asked_for_is_a_fault_that_does_not_show_it() {
    subscribe();
    run(async {
        let mut server = Serve::on_port(0).tcp().await.unwrap();
        let (dial, address) = (Dial::new().secret(secret("hush")), server.local_addr());
        let (channel, faults) = (Channel::new(), Faults::default());
        spawn_local(channel.run());
        for is_link in [true, false] {
            let (_dialled, port) = tokio::try_join!(dial.tcp(address), server.accept()).unwrap();
            let peer = format!("peer={}", port.peer_addr());
            if is_link {
                let mut link = Link::new(port);
                link.on_fault(faults.handler());
                spawn_local(link.run());
            } else {
                channel.add_port(port);
            }
            logged(&["WARN", &peer, "skipped a malformed frame"]).await;
            logged(&["TRACE", &peer, "received {..}"]).await;
        }
        assert_eq!(faults.take().len(), 1);
        assert!(!log().contains("hush"), "{}", log());
    });
}

#[test]
fn a_refused_client_is_logged_with_its_address() {
    subscribe();
    run(async {
        let mut server = Serve::on_port(0).secret(secret("hush-right")).tcp().await.unwrap();
        let mut client = TcpStream::connect(server.local_addr()).await.unwrap();
        spawn_local(async move { server.accept().await });
        client.write_all(b"{\"secret\":\"hush-wrong\"}\n").await.unwrap();
        let peer = format!("peer={}", client.local_addr().unwrap());
        logged(&["WARN", &peer, "it presented a wrong secret"]).await;

        let (url, _ports) = router::serve(Accept::new().require_token()).await;
        let link = Link::new(Dial::new().websocket(&url).await.unwrap());
        spawn_local(async move { { link }.mirror::<SpeakerMirror>().await.map(drop) });
        logged(&["WARN", "peer=127.0.0.1:", "it presented no token"]).await;
        assert!(!log().contains("hush"), "{}", log());
    });
}
