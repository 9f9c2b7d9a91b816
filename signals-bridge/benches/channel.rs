//! What one event costs a channel with 1,000 idle ports, beside one with 10.
//!
//! `cargo bench -p signals-bridge --bench channel` fails if an event is lost or out of order, or if
//! the idle ports more than double the cost.

#![forbid(unsafe_code)]

use std::{env, error::Error, time::Instant};

use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, port};
use signals_runtime::Bus;
use tokio::{
    sync::mpsc,
    task::{LocalSet, spawn_local},
};

const FEW: usize = 10;
const MANY: usize = 1000;
const ROUND_TRIPS: u64 = 20_000;
const ROUNDS: usize = 9;
const TARGET_RATIO: f64 = 2.0;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Serialize, Deserialize)]
struct Question(u64);

#[derive(Serialize, Deserialize)]
struct Answer(u64);

#[derive(Serialize, Deserialize)]
struct Unused;

/// A running channel that shares `Question` and `Answer`.
fn start() -> Outcome<(Bus, Channel)> {
    let (bus, channel) = (Bus::new(), Channel::new());
    channel.share::<Question>(&bus)?;
    channel.share::<Answer>(&bus)?;
    spawn_local(channel.run());
    Ok((bus, channel))
}

fn join(one: &Channel, other: &Channel) {
    let (near, far) = port::pair();
    one.add_port(near);
    other.add_port(far);
}

/// The seconds for each event between a server and one peer, while its other peers each listen for
/// a name of their own. One event is on its way at a time, so each takes a turn of both channels.
async fn measure(idle_ports: usize, round_trips: u64) -> Outcome<f64> {
    let (bus, server) = start()?;
    let (sender, mut answers) = mpsc::unbounded_channel();
    bus.on::<Answer>(move |answer, ()| sender.send(answer.0).unwrap());
    for index in 0..idle_ports {
        let ((bus, idle), name) = (start()?, format!("idle.{index}"));
        idle.share_as::<Unused>(&bus, &name)?;
        bus.on::<Unused>(|_, ()| panic!("an idle peer got an event"));
        join(&server, &idle);
        server.subscribed(&name).await?;
    }
    let (far_bus, talker) = start()?;
    let replies = far_bus.clone();
    far_bus.on::<Question>(move |question, ()| replies.emit(Answer(question.0)));
    join(&server, &talker);

    let start = Instant::now();
    for number in 0..round_trips {
        server.subscribed("Question").await?;
        server.room().await?;
        bus.emit(Question(number));
        assert_eq!(answers.recv().await, Some(number), "an event is lost or out of order");
    }
    Ok(start.elapsed().as_secs_f64() / (2 * round_trips) as f64)
}

fn run(idle_ports: usize, round_trips: u64) -> Outcome<f64> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let limit = std::time::Duration::from_secs(120);
    let work = async { tokio::time::timeout(limit, measure(idle_ports, round_trips)).await };
    LocalSet::new().block_on(&runtime, work).map_err(|_| "an event never arrived")?
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Outcome {
    if !env::args().any(|argument| argument == "--bench") {
        // As a test, in a debug build, only the delivery means anything.
        return run(FEW, 100).map(drop);
    }
    let (mut few, mut many) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        few.push(run(FEW, ROUND_TRIPS)?);
        many.push(run(MANY, ROUND_TRIPS)?);
    }
    let (few, many) = (median(few), median(many));
    println!("{ROUND_TRIPS} round trips, all in order; the median of {ROUNDS} alternating rounds");
    for (ports, time) in [(FEW, few), (MANY, many)] {
        println!("  {ports:4} idle ports  {:.2} µs an event", time * 1e6);
    }
    let ratio = many / few;
    println!("  ratio            {ratio:.2}x (target {TARGET_RATIO}x or less)");
    if ratio > TARGET_RATIO { Err("idle ports cost too much".into()) } else { Ok(()) }
}
