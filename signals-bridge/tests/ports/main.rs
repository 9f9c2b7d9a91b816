//! The native ports, and the example that uses them.

#![forbid(unsafe_code)]

mod access;
#[cfg(unix)]
mod child;
mod fibonacci;
#[cfg(unix)]
mod process;
mod progress;
mod sockets;
#[path = "../support/mod.rs"]
mod support;
mod websocket;
mod websocket_close;

use signals_bridge::{Link, Port, port, sync};
use signals_runtime::signals;

#[signals(remote, stepped(u64), stopped(String))]
#[derive(Default)]
struct Fibonacci {}

/// Sends enough to fill any buffer from one port to the other, and closes.
async fn assert_carries(from: impl Port, to: impl Port) {
    let (mut owner, mut observer) = (Link::new(from), Link::new(to));
    let (fibonacci, text) = (Fibonacci::default(), "é\n".repeat(300_000));
    owner.export(&fibonacci).unwrap();
    (0..5000).for_each(|step| fibonacci.emit().stepped(step));
    fibonacci.emit().stopped(text.clone());
    drop(fibonacci);
    let observe = async {
        let mirror: FibonacciMirror = observer.mirror().await?;
        let (steps, stops) = (mirror.stepped().record(), mirror.stopped().record());
        observer.run().await?;
        Ok((steps.take(), stops.take()))
    };
    let ((), (steps, stops)) = tokio::try_join!(owner.run(), observe).unwrap();
    assert!(steps.into_iter().eq(0..5000) && stops == [text]);
}

#[signals(sync, remote, confirm() -> bool)]
#[derive(Default)]
struct Prompt {}

#[test]
fn sync_links_can_be_spawned() {
    support::run(async {
        let mut server = port::Serve::on_port(0).tcp().await.unwrap();
        let address = server.local_addr();
        let answering = tokio::spawn(async move {
            let mut link = sync::Link::new(port::Dial::new().tcp(address).await?);
            link.mirror::<PromptMirror>().await?.confirm().connect(|| true);
            link.run().await
        });
        let asking = tokio::spawn(async move {
            let (prompt, mut link) = (Prompt::default(), sync::Link::new(server.accept().await?));
            link.export(&prompt)?;
            let reply = prompt.ask(&link.handle()).confirm();
            tokio::spawn(link.run());
            reply.await
        });
        assert_eq!(asking.await.unwrap().unwrap(), [true]);
        answering.await.unwrap().unwrap();
    });
}

/// Auto traits are part of the API.
const _: () = {
    const fn send<T: Send>() {}
    const fn shared<T: Send + Sync>() {}
    send::<sync::Link<port::ChildPort>>();
    send::<sync::Link<port::StreamPort>>();
    shared::<sync::Channel>();
    shared::<(signals_bridge::LinkHandle, signals_bridge::PortHandle)>();
    shared::<(signals_bridge::Error, signals_bridge::Fault)>();
    shared::<(PromptMirror, PromptRequests)>();
};
