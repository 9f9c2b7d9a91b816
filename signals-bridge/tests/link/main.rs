//! Links, mirrors and the option `remote`.

#![forbid(unsafe_code)]

mod aborting;
mod bad_input;
mod batches;
mod calls;
mod closing;
mod computed;
mod declaring;
mod frames;
mod handshake;
mod instance_features;
mod instance_model;
mod instance_races;
mod instances;
mod latest;
mod limits;
mod numbers;
mod options;
mod pacing;
mod reconnecting;
mod refusing;
mod requests;
mod shapes;
mod slow_peers;
mod splices;
mod states;
#[path = "../support/mod.rs"]
mod support;
mod upgrades;

use signals_bridge::{Error, Limits, Link, LinkHandle, port::StreamPort};
use signals_runtime::{State, signals};
use support::{Faults, Wire, wire};
use tokio::task::{JoinHandle, spawn_local};

#[signals(remote, stepped(u64), stopped(String))]
#[derive(Default)]
struct Fibonacci {}

#[signals(remote, validate(&str) -> bool, key(char) -> std::ops::ControlFlow<u8>)]
#[derive(Default)]
struct Form {}

#[signals(remote, ended())]
#[derive(Default)]
struct Player {
    #[signals(state)]
    volume: State<f64>,
}

const PLAIN_INIT: &str = r#"{"signal":"siginit","args":["stepped","stopped"]}"#;
const FULL_INIT: &str = r#"{"signal":"siginit","args":["stepped","stopped"],"bridgeVersion":1,"shapes":["(u64)","(string)"]}"#;
const MIRROR_INIT: &str =
    r#"{"signal":"siginit","args":[],"bridgeVersion":1,"shapes":[],"ask":true}"#;

/// A running link whose peer is the test.
struct Running {
    wire: Wire,
    link: LinkHandle,
    faults: Faults,
    task: JoinHandle<Result<(), Error>>,
}

impl Running {
    fn start(mut link: Link<StreamPort>, wire: Wire) -> Self {
        let faults = Faults::default();
        link.on_fault(faults.handler());
        Self { wire, link: link.handle(), faults, task: spawn_local(link.run()) }
    }

    /// Ends the test's side, and gives how the link ended and its faults.
    async fn finish(mut self) -> (Result<(), Error>, Vec<String>) {
        self.wire.end().await;
        (self.task.await.unwrap(), self.faults.take())
    }
}

/// Mirrors a peer whose handshake is `init`. Nothing is delivered before the next `await`.
async fn mirroring<M: signals_bridge::Mirror + 'static>(
    init: &str,
    limits: Limits,
) -> (M, Running) {
    let (port, mut wire) = wire();
    wire.send(init).await;
    let mut link = Link::with_limits(port, limits);
    let mirror = link.mirror().await.unwrap();
    (mirror, Running::start(link, wire))
}

fn exporting(owner: &impl signals_bridge::Remote<Connections: 'static>, limits: Limits) -> Running {
    let (port, wire) = wire();
    let mut link = Link::with_limits(port, limits);
    link.export(owner).unwrap();
    Running::start(link, wire)
}

/// Joins `owner` to its mirror in memory, and gives the owner's handle.
async fn joined<M: signals_bridge::Mirror + 'static>(
    owner: &impl signals_bridge::Remote<Connections: 'static>,
) -> Result<(M, LinkHandle), Error> {
    let (near, far) = signals_bridge::port::pair();
    let (mut exporter, mut observer) = (Link::new(near), Link::new(far));
    exporter.export(owner)?;
    let handle = exporter.handle();
    spawn_local(exporter.run());
    let mirror = observer.mirror().await?;
    spawn_local(observer.run());
    Ok((mirror, handle))
}
