use std::{cell::RefCell, ops::ControlFlow, rc::Rc};

use async_nats::Client;
use signals_bridge::{Error, Limits, Link, LinkHandle, port::NatsPort};
use signals_runtime::{State, signals};
use tokio::task::{JoinHandle, spawn_local};

use super::unhurried;
use crate::support::{Faults, until};

#[signals(
    remote,
    owner = "pub(crate)",
    ticked(u64),
    noted(String),
    polled(String) -> u32,
    closing() -> ControlFlow<String>,
)]
pub struct Meter {
    #[signals(state)]
    pub(crate) label: State<String>,
}

/// A meter, exported under the name `meter`.
pub struct Owner {
    pub meter: Meter,
    pub link: LinkHandle,
    pub faults: Faults,
    pub task: JoinHandle<Result<(), Error>>,
}

impl Owner {
    pub async fn start(client: &Client, label: &str) -> Self {
        Self::on(NatsPort::owner(client, "meter").await.unwrap(), label, unhurried())
    }

    pub fn on(port: NatsPort, label: &str, limits: Limits) -> Self {
        let meter = Meter { label: State::new(label.into()), signals: Default::default() };
        let (mut link, faults) = (Link::with_limits(port, limits), Faults::default());
        link.on_fault(faults.handler());
        link.export(&meter).unwrap();
        Self { meter, link: link.handle(), faults, task: spawn_local(link.run()) }
    }

    pub async fn tick(&self, numbers: std::ops::Range<u64>) {
        for number in numbers {
            self.meter.emit().ticked(number);
            self.link.room().await.unwrap();
        }
    }

    pub async fn close(self) {
        self.link.close();
        self.task.await.unwrap().unwrap();
    }
}

/// A mirror of a meter, with the ticks that it has seen.
pub struct Watcher {
    pub mirror: MeterMirror,
    pub ticks: Rc<RefCell<Vec<u64>>>,
    pub link: LinkHandle,
    pub faults: Faults,
}

impl Watcher {
    pub async fn join(client: &Client) -> Self {
        Self::with_limits(client, unhurried()).await
    }

    pub async fn with_limits(client: &Client, limits: Limits) -> Self {
        Self::on(NatsPort::mirror(client, "meter").await.unwrap(), limits).await
    }

    pub async fn on(port: NatsPort, limits: Limits) -> Self {
        let (watcher, link) = Self::paused(port, limits).await;
        spawn_local(link.run());
        watcher
    }

    /// One that has shaken hands, and reads no more until its link is run.
    pub async fn paused(port: NatsPort, limits: Limits) -> (Self, Link<NatsPort>) {
        let (mut link, faults) = (Link::with_limits(port, limits), Faults::default());
        link.on_fault(faults.handler());
        let mirror: MeterMirror = link.mirror().await.unwrap();
        let ticks = Rc::new(RefCell::new(Vec::new()));
        mirror.ticked().connect_weak(&ticks, |ticks, number| ticks.borrow_mut().push(*number));
        (Self { mirror, ticks, link: link.handle(), faults }, link)
    }

    pub async fn sees_label(&self, label: &str) {
        let label = label.to_owned();
        let seen = self.mirror.label().wait_for(move |value| *value == label).await;
        assert!(seen.is_some(), "the link has ended: {:?}", self.link.closed().await);
    }

    pub async fn sees_tick(&self, number: u64) {
        until(|| self.ticks.borrow().last() >= Some(&number)).await;
    }
}
