//! Channels between buses.

#![forbid(unsafe_code)]

mod bad_input;
mod broadcast;
mod buffer;
mod frames;
mod lifetime;
mod many_ports;
mod routing;
#[path = "../support/mod.rs"]
mod support;

use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, Error, Limits, PortHandle, port::pair};
use signals_runtime::{Bus, Connection, Emitter, SignalStream};
use support::{Faults, Wire, wire};
use tokio::task::{JoinHandle, spawn_local};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Count(u64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Saved;

/// A running channel that shares `Count` and `Saved`.
struct Node {
    bus: Bus,
    channel: Channel,
    faults: Faults,
    task: JoinHandle<Result<(), Error>>,
}

impl Node {
    fn new(id: &str) -> Self {
        Self::with_limits(id, Limits::default())
    }

    fn with_limits(id: &str, limits: Limits) -> Self {
        let (bus, channel, faults) = (Bus::new(), Channel::with_id(id, limits), Faults::default());
        channel.share::<Count>(&bus).unwrap();
        channel.share::<Saved>(&bus).unwrap();
        channel.on_fault(faults.handler());
        Self { task: spawn_local(channel.run()), bus, channel, faults }
    }

    fn join(&self, other: &Self) -> (PortHandle, PortHandle) {
        let (near, far) = pair();
        (self.channel.add_port(near), other.channel.add_port(far))
    }

    /// Adds a port whose peer is the test, and reads the channel's greeting.
    async fn wire(&self) -> (Wire, PortHandle) {
        let (port, mut wire) = wire();
        let handle = self.channel.add_port(port);
        wire.next().await;
        wire.next().await;
        (wire, handle)
    }

    fn listen<E: Clone + 'static>(&self) -> Heard<E> {
        let emitter = Emitter::<fn(&E)>::new();
        let stream = emitter.signal().stream();
        Heard { stream, connection: self.bus.on::<E>(move |event, ()| emitter.emit(event)) }
    }
}

/// The events that one listener got.
struct Heard<E> {
    stream: SignalStream<E>,
    connection: Connection,
}

impl<E> Heard<E> {
    async fn next(&mut self) -> E {
        futures_util::StreamExt::next(&mut self.stream).await.unwrap()
    }
}

/// Waits until the channel has handled what was sent so far, and gives the frames it sent meanwhile.
async fn settle(wire: &mut Wire) -> Vec<String> {
    wire.send(r#"{"type":"startEvent","source":"probe"}"#).await;
    wire.send(r#"{"type":"subscribeEvent","name":[],"source":"probe"}"#).await;
    let mut frames = Vec::new();
    loop {
        match wire.next().await {
            list if list.starts_with(r#"{"type":"subscribeEvent","name":["#) => return frames,
            frame => frames.push(frame),
        }
    }
}
