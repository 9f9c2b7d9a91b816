//! Plays a scenario: a sender emits its items and closes, and a receiver listens to the end.

use std::{cell::RefCell, rc::Rc};

use fastrand::Rng;
use signals_runtime::{Bus, signals};

use super::{
    executor::{Executor, sleep},
    report::{Report, Side},
    scenario::{Item, Protocol, Scenario},
    wire::Wire,
};
use crate::{Channel, Error, Fault, Link, port::StreamPort, timer::simulated::now};

#[signals(remote, sent(Item))]
#[derive(Default)]
struct Source {}

pub fn play(scenario: &Scenario) -> Report {
    let run = Run { scenario: *scenario, executor: Executor::new(), report: Rc::default() };
    let Run { executor, report, .. } = &run;
    let (wire, [near, far]) =
        Wire::new(executor, scenario.wire, &mut Rng::with_seed(scenario.seed));
    let sender = Peer { run: run.clone(), side: |report| &mut report.sender };
    let receiver = Peer { run: run.clone(), side: |report| &mut report.receiver };
    match scenario.protocol {
        Protocol::Link => {
            sender.spawn(sender.clone().export(near));
            receiver.spawn(receiver.clone().mirror(far));
        }
        Protocol::Channel => {
            sender.spawn(sender.clone().publish(near));
            receiver.spawn(receiver.clone().subscribe(far));
        }
    }
    if let Some((when, how)) = scenario.cut {
        let report = report.clone();
        executor.spawn(async move {
            sleep(when).await;
            wire.cut(how);
            report.borrow_mut().cut_at = Some(now());
        });
    }
    executor.run(scenario.time_limit(), || report.borrow().has_ended());
    executor.shut_down();
    report.take()
}

#[derive(Clone)]
struct Run {
    scenario: Scenario,
    executor: Executor,
    report: Rc<RefCell<Report>>,
}

/// One side of a run.
#[derive(Clone)]
struct Peer {
    run: Run,
    side: fn(&mut Report) -> &mut Side,
}

impl Peer {
    async fn export(self, port: StreamPort) -> Result<(), Error> {
        let (source, mut link) = (Source::default(), self.link(port));
        link.export(&source)?;
        let (peer, handle) = (self.clone(), link.handle());
        self.run.executor.spawn(async move {
            peer.produce(async || handle.room().await, |item| source.emit().sent(item)).await;
            handle.close();
        });
        link.run().await
    }

    async fn mirror(self, port: StreamPort) -> Result<(), Error> {
        let mut link = self.link(port);
        let source: SourceMirror = link.mirror().await?;
        source.sent().connect(move |item| self.consume(item));
        link.run().await
    }

    async fn publish(self, port: StreamPort) -> Result<(), Error> {
        let (bus, channel) = self.channel("sender")?;
        let (peer, port) = (self.clone(), channel.add_port(port));
        self.run.executor.spawn(async move {
            peer.produce(async || channel.room().await, |item| bus.emit(item)).await;
            channel.close();
        });
        port.closed().await
    }

    async fn subscribe(self, port: StreamPort) -> Result<(), Error> {
        let (bus, channel) = self.channel("receiver")?;
        bus.on::<Item>(move |item, ()| self.consume(item));
        channel.add_port(port).closed().await
    }

    fn link(&self, port: StreamPort) -> Link<StreamPort> {
        let mut link = Link::with_limits(port, self.run.scenario.limits());
        link.on_fault(self.on_fault());
        link
    }

    /// A running channel that shares `Item`.
    fn channel(&self, id: &str) -> Result<(Bus, Channel), Error> {
        let (bus, channel) = (Bus::new(), Channel::with_id(id, self.run.scenario.limits()));
        channel.share::<Item>(&bus)?;
        channel.on_fault(self.on_fault());
        let running = channel.run();
        // Its only port's outcome says all that this one does.
        self.run.executor.spawn(async { drop(running.await) });
        Ok((bus, channel))
    }

    async fn produce(&self, room: impl AsyncFn() -> Result<(), Error>, emit: impl Fn(Item)) {
        let scenario = &self.run.scenario;
        sleep(Scenario::START).await;
        for index in 0..scenario.items {
            sleep(scenario.interval).await;
            if room().await.is_err() {
                return;
            }
            emit(scenario.item(index));
        }
    }

    fn consume(&self, item: &Item) {
        self.run.report.borrow_mut().received.push(item.clone());
        self.run.executor.block(self.run.scenario.listener_time);
        self.record(|side| side.busy_until = now());
    }

    /// Runs this side's link or port, and records how it ends.
    fn spawn(&self, work: impl Future<Output = Result<(), Error>> + 'static) {
        let peer = self.clone();
        self.run.executor.spawn(async move {
            let outcome = work.await;
            peer.record(|side| side.end = Some((now(), outcome)));
        });
    }

    fn on_fault(&self) -> impl Fn(&Fault) + use<> {
        let peer = self.clone();
        move |fault| peer.record(|side| side.faults.push(fault.to_string()))
    }

    fn record(&self, change: impl FnOnce(&mut Side)) {
        change((self.side)(&mut self.run.report.borrow_mut()));
    }
}
