use std::{cell::RefCell, rc::Rc};

use async_nats::Client;
use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, Error, Limits, port::NatsPort};
use signals_runtime::{Bus, Connection};
use tokio::task::{JoinHandle, spawn_local};

use super::unhurried;
use crate::support::{Faults, until};

#[derive(Serialize, Deserialize)]
pub struct Ping(pub u64);

#[derive(Serialize, Deserialize)]
pub struct Opened(pub u64);

/// A bus on the channel `town`, which shares both events.
pub struct Member {
    pub bus: Bus,
    pub channel: Channel,
    pub faults: Faults,
    pub task: JoinHandle<Result<(), Error>>,
    /// The numbers of the events that its listeners were given.
    pub heard: Rc<RefCell<Vec<u64>>>,
}

impl Member {
    pub async fn join(client: &Client, id: &str) -> Self {
        Self::with_limits(client, id, unhurried()).await
    }

    pub async fn with_limits(client: &Client, id: &str, limits: Limits) -> Self {
        let (bus, channel, faults) = (Bus::new(), Channel::with_id(id, limits), Faults::default());
        channel.on_fault(faults.handler());
        channel.share::<Ping>(&bus).unwrap();
        channel.share::<Opened>(&bus).unwrap();
        channel.add_port(NatsPort::channel(client, "town").await.unwrap());
        Self { bus, task: spawn_local(channel.run()), channel, faults, heard: Rc::default() }
    }

    pub fn hear_pings(&self) -> Connection {
        let heard = Rc::clone(&self.heard);
        self.bus.on::<Ping>(move |ping, _| heard.borrow_mut().push(ping.0))
    }

    pub fn hear_openings(&self) -> Connection {
        let heard = Rc::clone(&self.heard);
        self.bus.on::<Opened>(move |opened, _| heard.borrow_mut().push(opened.0))
    }

    pub async fn hears(&self, number: u64) {
        until(|| self.heard.borrow().contains(&number)).await;
    }

    pub async fn close(self) {
        self.channel.close();
        self.task.await.unwrap().unwrap();
    }
}
