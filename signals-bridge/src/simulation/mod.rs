//! Links and channels over the real `StreamPort`, on a simulated clock and a simulated wire.
//!
//! A seed decides a whole `Scenario`. `peers` plays it and writes a `Report`, which `checks` reads.
//! To cover another feature, add a `Protocol` and its two peers. To run one seed alone, or more of
//! them, set `SIMULATION_SEEDS` to a range such as `17..18`.

mod calls;
mod changes;
mod checks;
mod executor;
mod outages;
mod peers;
mod report;
mod scenario;
mod wire;

use std::{env, ops::Range};

use scenario::{Protocol, Scenario};

const SEEDS: Range<u64> = 0..40;

fn seeds() -> Range<u64> {
    let Ok(range) = env::var("SIMULATION_SEEDS") else { return SEEDS };
    let (start, end) = range.split_once("..").expect("a range such as 17..18");
    start.parse().unwrap()..end.parse().unwrap()
}

fn simulate(protocol: Protocol) {
    let failures = Vec::from_iter(seeds().filter_map(|seed| {
        let scenario = Scenario::new(protocol, seed);
        let failure = checks::all(&scenario, &peers::play(&scenario)).err()?;
        Some(format!("seed {seed}: {failure}\n    {scenario:?}"))
    }));
    assert!(failures.is_empty(), "{} seeds failed:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn links_keep_their_promises() {
    simulate(Protocol::Link);
}

#[test]
fn channels_keep_their_promises() {
    simulate(Protocol::Channel);
}

#[test]
fn links_that_redial_keep_their_promises() {
    let play =
        |seed| outages::play(seed).unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
    // These runs are long, so every third seed must do.
    assert!(seeds().step_by(3).map(play).sum::<u32>() > 0, "no connection broke");
}
