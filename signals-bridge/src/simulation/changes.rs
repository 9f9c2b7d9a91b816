//! Splices, batches and a `latest` state, on the wire of a seed's scenario.
//!
//! Each step is one batch of random changes. Whenever the mirror tells of a step, it must have
//! exactly what the owner had after that step.

use std::{cell::RefCell, rc::Rc, time::Duration};

use fastrand::Rng;
use signals_runtime::{State, StateVec, batch, signals};

use super::{
    executor::{Executor, sleep},
    scenario::{Protocol, Scenario},
    seeds,
    wire::Wire,
};
use crate::{Error, Link, port::StreamPort};

const STEPS: usize = 40;

#[signals(remote, count: usize = |rows| rows.len(), half: usize = |load| load / 2)]
#[derive(Default)]
struct Sheet {
    #[signals(state)]
    rows: StateVec<u64>,
    #[signals(state)]
    step: State<usize>,
    #[signals(state, latest)]
    load: State<usize>,
}

#[derive(Default)]
struct Log {
    /// The owner's rows after each step.
    sent: Vec<Vec<u64>>,
    /// The mirror's step, rows and count, each time that it told of a step.
    seen: Vec<(usize, Vec<u64>, usize)>,
    /// The mirror's load and its half, each time that it told of either.
    loads: Vec<(usize, usize)>,
    /// The mirror's splices, replayed.
    replayed: Vec<u64>,
    mirror: Option<SheetMirror>,
    faults: Vec<String>,
    ends: Vec<Result<(), Error>>,
}

type SharedLog = Rc<RefCell<Log>>;

#[test]
fn mirrors_see_whole_batches_and_every_splice() {
    for seed in seeds() {
        let scenario = Scenario::new(Protocol::Link, seed);
        check(&play(&scenario), &scenario);
    }
}

fn play(scenario: &Scenario) -> Log {
    let (executor, log) = (Executor::new(), SharedLog::default());
    let mut rng = Rng::with_seed(scenario.seed);
    let (wire, ports) = Wire::new(&executor, scenario.wire, &mut rng);
    let [near, far] = ports.map(|port| {
        let (mut link, log) = (Link::with_limits(port, scenario.limits()), log.clone());
        link.on_fault(move |fault| log.borrow_mut().faults.push(fault.to_string()));
        link
    });
    if let Some((_, how)) = scenario.cut {
        let when = Scenario::START + Duration::from_millis(rng.u64(..3000));
        executor.spawn(async move {
            sleep(when).await;
            wire.cut(how);
        });
    }
    let (sheet, mut near) = (Sheet::default(), near);
    near.export(&sheet).unwrap();
    executor.spawn(edit(sheet, rng, log.clone()));
    executor.spawn(record_end(near.run(), log.clone()));
    executor.spawn(record_end(watch(far, log.clone()), log.clone()));
    executor.run(scenario.time_limit(), || log.borrow().ends.len() == 2);
    executor.shut_down();
    log.take()
}

async fn record_end(link: impl Future<Output = Result<(), Error>>, log: SharedLog) {
    let outcome = link.await;
    log.borrow_mut().ends.push(outcome);
}

async fn edit(sheet: Sheet, mut rng: Rng, log: SharedLog) {
    log.borrow_mut().sent.push(Vec::new());
    sleep(Scenario::START).await;
    for step in 1..=STEPS {
        batch(|| {
            for _ in 0..rng.u8(..4) {
                let start = rng.usize(..=sheet.rows.len());
                let end = rng.usize(start..=sheet.rows.len().min(start + 2));
                match rng.u8(..8) {
                    0 => sheet.rows.retain(|row| row % 3 != 0),
                    1 => sheet.rows.push(rng.u64(..)),
                    _ => sheet.rows.splice(start..end, (0..rng.u8(..4)).map(|_| rng.u64(..100))),
                }
            }
            sheet.step.set(step);
        });
        log.borrow_mut().sent.push(sheet.rows.to_vec());
        (0..3).for_each(|_| sheet.load.update(|load| *load += 1));
        if rng.bool() {
            sleep(Duration::from_millis(rng.u64(..300))).await;
        }
    }
}

async fn watch(mut link: Link<StreamPort>, log: SharedLog) -> Result<(), Error> {
    let sheet: SheetMirror = link.mirror().await?;
    log.borrow_mut().mirror = Some(sheet.clone());
    let (far, shared) = (sheet.clone(), log.clone());
    sheet.step().connect(move |step, _| {
        shared.borrow_mut().seen.push((*step, far.rows().to_vec(), far.count().get()));
    });
    for state in [sheet.load(), sheet.half()] {
        let (far, log) = (sheet.clone(), log.clone());
        state
            .connect(move |_, _| log.borrow_mut().loads.push((far.load().get(), far.half().get())));
    }
    sheet.rows().connect(move |at, removed, added| {
        log.borrow_mut().replayed.splice(*at..at + removed.len(), added.iter().copied());
    });
    link.run().await
}

fn check(log: &Log, scenario: &Scenario) {
    let mirror = log.mirror.as_ref().expect("the wire never breaks during the handshake");
    assert_eq!(log.ends.len(), 2, "a side never ended: {scenario:?}");
    assert_eq!(log.replayed, mirror.rows().to_vec(), "{scenario:?}");
    assert!(log.loads.is_sorted(), "{scenario:?}");
    if scenario.cut.is_none() {
        assert!(log.ends.iter().all(Result::is_ok), "{:?}: {scenario:?}", log.ends);
        assert_eq!(log.faults, [""; 0], "{scenario:?}");
        assert_eq!((log.seen.len(), mirror.load().get()), (STEPS, 3 * STEPS), "{scenario:?}");
    }
    // A wire that goes silent inside a batch leaves a part of it, and a fault that says so.
    let is_whole = !log.faults.iter().any(|fault| fault.contains("applied in parts"));
    let whole_steps = log.seen.len().saturating_sub(usize::from(!is_whole));
    for (step, seen) in (1..).zip(&log.seen[..whole_steps]) {
        let rows: &Vec<u64> = &log.sent[step];
        assert_eq!(*seen, (step, rows.clone(), rows.len()), "{scenario:?}");
    }
    if is_whole {
        assert_eq!(mirror.rows().to_vec(), log.sent[log.seen.len()], "{scenario:?}");
        assert!(log.loads.iter().all(|(load, half)| load / 2 == *half), "{scenario:?}");
    }
}
