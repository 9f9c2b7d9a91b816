//! A million small emits from a child process, beside a hand-written loop over the same frames.
//!
//! `cargo bench -p signals-bridge --bench pipe` fails if an emit is lost or out of order, if the
//! bridge is below its target, or if memory grows while the reader is slow.

#![forbid(unsafe_code)]

use std::{
    cell::Cell,
    env,
    error::Error,
    io::{self, BufRead, BufReader, BufWriter, Write},
    process::{Command, Stdio},
    rc::Rc,
    thread,
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};
use signals_bridge::{
    Link,
    port::{self, ChildPort},
};
use signals_runtime::signals;

const EMITS: u64 = 1_000_000;
const ROUNDS: usize = 9;
const TARGET_RATIO: f64 = 0.85;
/// What ten times the emits may add to either process. Their frames are about 30 MiB more.
const FLAT_KIB: u64 = 1024;
/// Both sides of both contenders have buffers of a pipe's size.
const BUFFER_BYTES: usize = 64 * 1024;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[signals(remote, stepped(u64), finished(peak_kib: Option<u64>))]
#[derive(Default)]
struct Counter {}

#[derive(Serialize, Deserialize)]
struct Line<'a> {
    signal: &'a str,
    args: (u64,),
}

/// Checks that the numbers come in order, with none missing.
#[derive(Default)]
struct Sequence(Cell<u64>);

impl Sequence {
    fn see(&self, number: u64) {
        assert_eq!(number, self.0.replace(number + 1), "an emit is lost or out of order");
    }

    fn end(&self, count: u64) {
        assert_eq!(self.0.get(), count, "the last emits are lost");
    }
}

fn write_by_hand(count: u64) -> Outcome {
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    for number in 0..count {
        serde_json::to_writer(&mut output, &Line { signal: "stepped", args: (number,) })?;
        output.write_all(b"\n")?;
    }
    Ok(output.flush()?)
}

fn read_by_hand(count: u64) -> Outcome {
    let mut child = writer("write-by-hand", count)?.stdout(Stdio::piped()).spawn()?;
    let mut input = BufReader::with_capacity(BUFFER_BYTES, child.stdout.take().ok_or("no pipe")?);
    let (sequence, mut text) = (Sequence::default(), String::new());
    while input.read_line(&mut text)? > 0 {
        let line: Line<'_> = serde_json::from_str(&text)?;
        if line.signal == "stepped" {
            sequence.see(line.args.0);
        }
        text.clear();
    }
    assert!(child.wait()?.success());
    sequence.end(count);
    Ok(())
}

fn write_by_bridge(count: u64) -> Outcome {
    block_on(async {
        let counter = Counter::default();
        let mut link = Link::new(port::stdio()?);
        link.export(&counter)?;
        let handle = link.handle();
        let produce = async move {
            for number in 0..count {
                handle.room().await?;
                counter.emit().stepped(number);
            }
            counter.emit().finished(peak_kib());
            Ok(())
        };
        tokio::try_join!(link.run(), produce)?;
        Ok(())
    })
}

/// Gives the writer's peak memory. A slow reader sleeps a millisecond for each 500 emits.
fn read_by_bridge(count: u64, is_slow: bool) -> Outcome<Option<u64>> {
    block_on(async {
        let mut link = Link::new(ChildPort::spawn(writer("write-by-bridge", count)?)?);
        let counter: CounterMirror = link.mirror().await?;
        let sequence = Rc::new(Sequence::default());
        let seen = sequence.clone();
        counter.stepped().connect(move |number| {
            seen.see(*number);
            if is_slow && number % 500 == 0 {
                thread::sleep(Duration::from_millis(1));
            }
        });
        let finished = counter.finished().next();
        link.run().await?;
        sequence.end(count);
        Ok(finished.await.ok_or("the writer did not finish")?)
    })
}

fn writer(mode: &str, count: u64) -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args([mode, &count.to_string()]);
    Ok(command)
}

fn block_on<T>(work: impl Future<Output = Outcome<T>>) -> Outcome<T> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work)
}

/// This process's peak resident memory, where Linux tells it.
fn peak_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

fn seconds<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn check_memory() -> Outcome {
    let measure = |count| Ok::<_, Box<dyn Error>>(read_by_bridge(count, true)?.zip(peak_kib()));
    let Some((few, many)) = measure(EMITS / 10)?.zip(measure(EMITS)?) else {
        println!("peak memory is measured only on Linux");
        return Ok(());
    };
    println!("peak memory with a slow reader, for {} and {EMITS} emits", EMITS / 10);
    for (side, few, many) in [("writer", few.0, many.0), ("reader", few.1, many.1)] {
        println!("  {side}        {few} KiB, {many} KiB");
        if many > few + FLAT_KIB {
            return Err(format!("the {side}'s memory grows with the emits").into());
        }
    }
    Ok(())
}

fn compare_speed() -> Outcome {
    let (mut by_hand, mut by_bridge) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        by_hand.push(seconds(|| read_by_hand(EMITS))?);
        by_bridge.push(seconds(|| read_by_bridge(EMITS, false))?);
    }
    let (by_hand, by_bridge) = (median(by_hand), median(by_bridge));
    println!("{EMITS} emits over a pipe, all in order; the median of {ROUNDS} alternating rounds");
    for (name, time) in [("hand-written", by_hand), ("bridge", by_bridge)] {
        println!("  {name:12}  {:.2} million a second", EMITS as f64 / time / 1e6);
    }
    let ratio = by_hand / by_bridge;
    println!("  ratio         {ratio:.2}x (target {TARGET_RATIO}x)");
    if ratio < TARGET_RATIO { Err("the bridge is below its target".into()) } else { Ok(()) }
}

fn main() -> Outcome {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write-by-hand", count] => write_by_hand(count.parse()?),
        ["write-by-bridge", count] => write_by_bridge(count.parse()?),
        [.., "--bench"] => check_memory().and_then(|()| compare_speed()),
        // As a test, in a debug build, only the order means anything.
        _ => read_by_hand(1000).and_then(|()| read_by_bridge(1000, false).map(drop)),
    }
}
