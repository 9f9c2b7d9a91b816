//! A link that redials a server through broken wires, outages and restarts.

use std::{
    cell::{Cell, RefCell},
    fmt::Debug,
    rc::Rc,
    time::Duration,
};

use fastrand::Rng;
use signals_runtime::{State, StateVec, batch, signals};

use super::{
    executor::{Executor, sleep},
    wire::{Break, Conditions, Wire},
};
use crate::{
    Error, Fault, Limits, Link, LinkHandle, Reply, Status,
    port::{Redial, StreamPort},
    timer::simulated::now,
};

/// The server's. `left` and `right` are always set together.
#[signals(remote, ticked(u32), call triple(number: u32) -> u32)]
#[derive(Default)]
struct Service {
    #[signals(state)]
    left: State<u32>,
    #[signals(state)]
    right: State<u32>,
    #[signals(state)]
    recent: StateVec<u32>,
}

struct Answerer(Rc<World>);

impl ServiceCalls for Answerer {
    async fn triple(&self, number: u32) -> u32 {
        self.0.seen.borrow_mut().called.push(number);
        sleep(Duration::from_millis(self.0.random(3000).into())).await;
        number * 3
    }
}

/// The client's.
#[signals(remote, noted(u32), double(u32) -> u32)]
#[derive(Default)]
struct Agent {
    #[signals(state)]
    step: State<u32>,
}

const STEPS: u32 = 120;
/// Longer than a stall, the longest backoff and a handshake on the slowest wire.
const TIME_TO_SETTLE: Duration = Duration::from_secs(120);

/// What the listeners of both sides got, and what went wrong.
#[derive(Default)]
struct Seen {
    ticks: Vec<u32>,
    notes: Vec<u32>,
    answered: Vec<u32>,
    called: Vec<u32>,
    settled_requests: u32,
    step: u32,
    gaps: u32,
    reconnections: u32,
    complaints: Vec<String>,
}

struct World {
    executor: Executor,
    conditions: Conditions,
    rng: RefCell<Rng>,
    service: RefCell<Service>,
    /// The newest connection.
    wire: RefCell<Option<(Wire, LinkHandle)>>,
    down_until: Cell<Duration>,
    seen: RefCell<Seen>,
}

impl World {
    fn random(&self, below: u32) -> u32 {
        self.rng.borrow_mut().u32(..below)
    }

    fn complain(&self, complaint: String) {
        self.seen.borrow_mut().complaints.push(format!("at {:?}: {complaint}", now()));
    }

    fn dial(self: &Rc<Self>) -> Result<StreamPort, Error> {
        if now() < self.down_until.get() {
            return Err(Error::port("the server is down"));
        }
        let (wire, [near, far]) =
            Wire::new(&self.executor, self.conditions, &mut self.rng.borrow_mut());
        let (mut link, world) = (Link::new(far), self.clone());
        link.on_fault(|_| {});
        link.export_with(&*self.service.borrow(), Answerer(self.clone()))?;
        // A server that still read an old connection could deliver its emits out of order.
        if let Some((old, _)) = self.wire.replace(Some((wire, link.handle()))) {
            old.cut(Break::Reset);
        }
        self.executor.spawn(async move {
            let Ok(agent) = link.mirror::<AgentMirror>().await else { return };
            let (notes, steps) = (world.clone(), world.clone());
            agent.noted().connect(move |note| notes.seen.borrow_mut().notes.push(*note));
            agent.step().connect_immediately(move |step, _| steps.seen.borrow_mut().step = *step);
            agent.double().connect(move |number| {
                world.seen.borrow_mut().answered.push(*number);
                number * 2
            });
            drop(link.run().await);
        });
        Ok(near)
    }

    fn disturb(&self) {
        let Some((wire, server)) = &*self.wire.borrow() else { return };
        match self.random(5) {
            0 => wire.cut(Break::Silence),
            1 => wire.cut(Break::Reset),
            2 => wire.cut(Break::End),
            3 => server.close(),
            _ => {
                // A process that is killed tells nobody that its struct is gone.
                wire.cut(Break::Reset);
                self.service.take();
            }
        }
        let outage = [0, 0, 1, 20][self.random(4) as usize];
        self.down_until.set(now() + Duration::from_secs(outage));
    }

    fn step(self: &Rc<Self>, step: u32, agent: &Agent, mirror: &ServiceMirror, link: &LinkHandle) {
        let service = self.service.borrow();
        service.emit().ticked(step);
        batch(|| [&service.left, &service.right].map(|state| state.set(step)));
        service.recent.push(step);
        if service.recent.len() > 5 {
            service.recent.remove(self.random(5) as usize);
        }
        agent.emit().noted(step);
        agent.step.set(step);

        self.expect(agent.ask(link).double(step), vec![step * 2]);
        self.expect(mirror.call().triple(step), step * 3);
    }

    fn expect<T: PartialEq + Debug + 'static>(self: &Rc<Self>, reply: Reply<T>, expected: T) {
        let world = self.clone();
        self.executor.spawn(async move {
            match reply.await {
                Ok(answer) if answer == expected => {}
                Err(error) if error.is_retryable() => {}
                other => world.complain(format!("{other:?} came in place of {expected:?}")),
            }
            world.seen.borrow_mut().settled_requests += 1;
        });
    }

    async fn client(self: Rc<Self>, seed: u64) -> Result<(), Error> {
        let (world, agent) = (self.clone(), Agent::default());
        let port = Redial::new(async move || world.dial()).seeded(seed);
        // A batch on a silent wire would be applied in parts before the stall shows.
        let limits = Limits { batch_timeout: TIME_TO_SETTLE, ..Limits::default() };
        let mut link = Link::with_limits(port, limits);
        let world = self.clone();
        link.on_fault(move |fault| match fault {
            Fault::Gap { .. } => world.seen.borrow_mut().gaps += 1,
            // A wire may end in the middle of a frame.
            Fault::Malformed { .. } => {}
            other => world.complain(other.to_string()),
        });
        link.export(&agent)?;
        let mirror: ServiceMirror = link.mirror().await?;
        let (status, handle) = (link.status(), link.handle());
        let copy = self.listen(&mirror);
        let statuses = status.record();
        self.executor.spawn(async { drop(link.run().await) });

        for step in 1..=STEPS {
            sleep(Duration::from_millis(self.random(2000).into())).await;
            self.step(step, &agent, &mirror, &handle);
            sleep(Duration::from_millis(self.random(100).into())).await;
            if self.random(15) == 0 {
                self.disturb();
            }
        }
        sleep(TIME_TO_SETTLE).await;

        let ours = (status.get(), mirror.left().get(), mirror.recent().to_vec(), copy.take());
        let (left, recent) = {
            let service = self.service.borrow();
            (service.left.get(), service.recent.to_vec())
        };
        if ours != (Status::Connected, left, recent.clone(), recent.clone()) {
            self.complain(format!("the client has {ours:?}, and the server {left}, {recent:?}"));
        }
        let reconnections = statuses.take().into_iter().filter(|now| *now == Status::Connected);
        self.seen.borrow_mut().reconnections = reconnections.count() as u32;
        handle.close();
        handle.closed().await
    }

    /// Gives a list that is made by replaying the mirror's splices.
    fn listen(self: &Rc<Self>, mirror: &ServiceMirror) -> Rc<RefCell<Vec<u32>>> {
        let (world, copy) = (self.clone(), Rc::new(RefCell::new(Vec::new())));
        mirror.ticked().connect(move |tick| world.seen.borrow_mut().ticks.push(*tick));
        let (world, right) = (self.clone(), mirror.right().reader());
        mirror.left().connect(move |left, _| {
            if *left != right.get() {
                world.complain(format!("a batch came apart: {left} and {}", right.get()));
            }
        });
        let list = copy.clone();
        mirror.recent().connect_immediately(move |at, removed, added| {
            list.borrow_mut().splice(*at..at + removed.len(), added.iter().copied());
        });
        copy
    }
}

fn check(seen: &Seen) -> Result<(), String> {
    let Seen { ticks, notes, answered, called, gaps, reconnections, .. } = seen;
    for (name, numbers) in
        [("ticks", ticks), ("notes", notes), ("requests", answered), ("calls", called)]
    {
        if !numbers.is_sorted_by(|earlier, later| earlier < later) {
            return Err(format!("{name} came twice or out of order: {numbers:?}"));
        }
    }
    for (name, numbers) in [("ticks", ticks), ("notes", notes)] {
        let all = Vec::from_iter([0].iter().chain(numbers).chain(&[STEPS + 1]).copied());
        let holes = all.windows(2).filter(|pair| pair[1] != pair[0] + 1).count();
        if holes > *gaps as usize {
            return Err(format!("{name} have {holes} holes, but {gaps} gaps were reported"));
        }
    }
    match seen.complaints.first() {
        Some(complaint) => Err(complaint.clone()),
        None if gaps != reconnections => Err(format!("{gaps} gaps in {reconnections} outages")),
        None if seen.step != STEPS => Err(format!("the server ended on step {}", seen.step)),
        None if seen.settled_requests != 2 * STEPS => Err("a request hangs".into()),
        None => Ok(()),
    }
}

/// Gives how often the link connected again.
pub fn play(seed: u64) -> Result<u32, String> {
    let mut rng = Rng::with_seed(seed);
    let conditions = Conditions {
        bytes_per_second: [1_000, 20_000, 1_000_000][rng.usize(..3)],
        capacity: [64, 4096, 65_536][rng.usize(..3)],
        longest_pause: Duration::from_secs(rng.u64(..3)),
    };
    let (service, wire, down_until, seen) = Default::default();
    let (executor, rng) = (Executor::new(), RefCell::new(rng));
    let world = Rc::new(World { executor, conditions, rng, service, wire, down_until, seen });
    world.down_until.set(Duration::from_secs(world.random(3).into()));

    let outcome = Rc::new(RefCell::new(None));
    let (client, end) = (world.clone().client(seed), outcome.clone());
    world.executor.spawn(async move { _ = end.replace(Some(client.await)) });
    world.executor.run(Duration::from_secs(3600), || outcome.borrow().is_some());
    world.executor.shut_down();
    outcome.take().ok_or("the client never ended")?.map_err(|error| error.to_string())?;
    let seen = world.seen.take();
    check(&seen).map(|()| seen.reconnections)
}
