//! A mirror calls its owner over wires that break, and redials. It gives some of its calls up.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeSet,
    rc::Rc,
    time::Duration,
};

use fastrand::Rng;
use signals_runtime::{State, StateVec, signals};

use super::{
    executor::{Executor, sleep},
    scenario::{Protocol, Scenario},
    seeds,
    wire::{Break, Wire},
};
use crate::{
    Error, Limits, Link,
    port::{Redial, StreamPort},
    timer::{simulated::now, within},
};

const CALLS: u32 = 30;

/// Every call has ended by then, and each side has noticed a dead wire.
const TIME_LIMIT: Duration = Duration::from_secs(600);

#[signals(remote, started(u32), call work(id: u32, milliseconds: u64) -> u32)]
#[derive(Default)]
struct Workshop {
    #[signals(state)]
    finished: StateVec<u32>,
    #[signals(state)]
    count: State<usize>,
}

struct Run {
    scenario: Scenario,
    executor: Executor,
    rng: RefCell<Rng>,
    workshop: Workshop,
    /// The calls that the owner has started.
    started: RefCell<BTreeSet<u32>>,
    running: Cell<u32>,
    outcomes: RefCell<Vec<Result<u32, Error>>>,
}

/// Counts an answer as running until it is dropped.
struct Running<'a>(&'a Cell<u32>);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

impl WorkshopCalls for Rc<Run> {
    async fn work(&self, id: u32, milliseconds: u64) -> u32 {
        assert!(self.started.borrow_mut().insert(id), "it has run before");
        self.running.set(self.running.get() + 1);
        let _running = Running(&self.running);
        self.workshop.emit().started(id);
        sleep(Duration::from_millis(milliseconds)).await;
        signals_runtime::batch(|| {
            self.workshop.finished.push(id);
            self.workshop.count.set(self.workshop.finished.len());
        });
        id
    }
}

impl Run {
    fn pick<const N: usize>(&self, milliseconds: [u64; N]) -> Duration {
        Duration::from_millis(milliseconds[self.rng.borrow_mut().usize(..N)])
    }

    /// Starts an owner on a new wire, which breaks soon if the scenario has a cut.
    fn dial(self: &Rc<Self>) -> Result<StreamPort, Error> {
        let (wire, [near, far]) =
            Wire::new(&self.executor, self.scenario.wire, &mut self.rng.borrow_mut());
        let (mut link, seed) = (Link::new(far), self.scenario.seed);
        link.export_with(&self.workshop, self.clone())?;
        // The link turns a failed assertion in an answer into a fault.
        link.on_fault(move |fault| {
            assert!(!matches!(fault, crate::Fault::CallFailed { .. }), "seed {seed}: {fault}");
        });
        self.executor.spawn(async { drop(link.run().await) });
        if self.scenario.cut.is_some() && now() < TIME_LIMIT / 4 {
            let lifetime = self.pick([3_000, 7_100, 20_000]);
            let how = [Break::Silence, Break::Reset, Break::End][self.rng.borrow_mut().usize(..3)];
            self.executor.spawn(async move {
                sleep(lifetime).await;
                wire.cut(how);
            });
        }
        Ok(near)
    }

    async fn mirror(self: Rc<Self>) {
        let limits = Limits { request_timeout: Duration::from_secs(60), ..Limits::default() };
        let run = self.clone();
        let port = Redial::new(async move || run.dial()).seeded(self.scenario.seed);
        let mut link = Link::with_limits(port, limits);
        link.on_fault(|_| {});
        let mirror: WorkshopMirror = link.mirror().await.unwrap();
        let heard = Rc::new(RefCell::new(BTreeSet::new()));
        let all_heard = heard.clone();
        mirror.started().connect(move |id| _ = all_heard.borrow_mut().insert(*id));
        self.executor.spawn(async { drop(link.run().await) });
        for id in 0..CALLS {
            sleep(self.pick([0, 0, 300, 4_000])).await;
            self.executor.spawn(self.clone().call(mirror.clone(), id, heard.clone()));
        }
    }

    async fn call(
        self: Rc<Self>,
        mirror: WorkshopMirror,
        id: u32,
        heard: Rc<RefCell<BTreeSet<u32>>>,
    ) {
        // Every fifth would outlast the run, so only a cancellation ends its answer.
        let (work, patience) = match id % 5 {
            0 => (TIME_LIMIT * 2, self.pick([0, 2_000, 100_000])),
            _ => (self.pick([0, 10, 5_000]), TIME_LIMIT),
        };
        let reply = mirror.call().work(id, work.as_millis() as u64);
        let outcome = within(patience, "the caller", reply).await;
        if let Ok(reply) = outcome {
            let (seed, finished) = (self.scenario.seed, mirror.finished().to_vec());
            assert_eq!(reply, id, "seed {seed}");
            assert!(heard.borrow().contains(&id), "seed {seed}: {id} overtook its emit");
            assert!(finished.contains(&id), "seed {seed}: {id} overtook its splice");
            assert_eq!(mirror.count().get(), finished.len(), "seed {seed}");
        }
        self.outcomes.borrow_mut().push(outcome);
    }
}

#[test]
fn no_call_runs_twice_and_replies_follow_their_emits() {
    let (mut interrupted, mut has_cuts) = (0, false);
    for seed in seeds() {
        let run = Rc::new(Run {
            scenario: Scenario::new(Protocol::Link, seed),
            executor: Executor::new(),
            rng: RefCell::new(Rng::with_seed(seed)),
            workshop: Workshop::default(),
            started: RefCell::default(),
            running: Cell::new(0),
            outcomes: RefCell::default(),
        });
        run.executor.spawn(run.clone().mirror());
        let has_ended = || run.outcomes.borrow().len() == CALLS as usize && run.running.get() == 0;
        run.executor.run(TIME_LIMIT, has_ended);
        assert!(has_ended(), "seed {seed}: a call or its answer never ended");
        run.executor.shut_down();

        let outcomes = run.outcomes.take();
        let answered = outcomes.iter().flatten().count() as u32;
        assert!(
            run.scenario.cut.is_some() || answered == CALLS / 5 * 4,
            "seed {seed}: {outcomes:?}"
        );
        has_cuts |= run.scenario.cut.is_some();
        interrupted +=
            outcomes.iter().filter(|each| matches!(each, Err(Error::Interrupted(_)))).count();
    }
    assert!(interrupted > 0 || !has_cuts, "no wire broke during a call");
}
