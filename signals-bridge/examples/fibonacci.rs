//! A worker process whose signals are observed by its parent.
//!
//! ```text
//! fibonacci                        starts itself as the worker, and watches it
//! fibonacci worker N               emits N numbers, as frames on standard output
//! fibonacci watch PROGRAM ARGS..   mirrors any program that speaks the protocol,
//!                                  and gives up on one that is silent for 15 s
//! ```

#![forbid(unsafe_code)]

use std::{
    env,
    error::Error,
    ffi::OsString,
    io::{self, Write},
    iter,
    process::{Command, ExitCode},
    sync::OnceLock,
    time::Duration,
};

use signals_bridge::{
    Limits, Link, LinkHandle,
    port::{self, ChildPort},
};
use signals_runtime::signals;

/// The next number does not fit a `u64`.
const MAX_COUNT: usize = 94;

static OUTPUT_ERROR: OnceLock<io::Error> = OnceLock::new();

/// Counts out the Fibonacci numbers.
#[signals(sync, remote, stepped(u64), stopped(String))]
#[derive(Default)]
pub struct Fibonacci {}

impl Fibonacci {
    fn count(&self, count: usize) {
        let pairs =
            iter::successors(Some((0, 1)), |&(a, b): &(u64, u64)| Some((b, a.saturating_add(b))));
        for (number, _) in pairs.take(count) {
            self.emit().stepped(number);
        }
        self.emit().stopped("done".into());
    }
}

async fn work(count: usize) -> Result<(), Box<dyn Error>> {
    let fibonacci = Fibonacci::default();
    let mut link = Link::new(port::stdio()?);
    link.export(&fibonacci)?;
    fibonacci.count(count);
    // With nothing left to export, the link sends what is queued and ends.
    drop(fibonacci);
    Ok(link.run().await?)
}

async fn watch(program: OsString, arguments: &[OsString]) -> Result<(), Box<dyn Error>> {
    let mut command = Command::new(program);
    command.args(arguments);
    // A plain peer answers no pings, so only its silence can show that it has stalled.
    let mut limits = Limits::default();
    limits.idle_timeout = Some(Duration::from_secs(15));
    // We send no emits, so the program has nothing to work through once we close.
    limits.linger_timeout = limits.close_timeout;
    let mut link = Link::with_limits(ChildPort::spawn(command)?, limits);
    link.on_fault(|fault| eprintln!("fibonacci: {fault}"));

    let fibonacci: FibonacciMirror = link.mirror().await?;
    let handle = link.handle();
    fibonacci.stepped().connect(move |number| print(&format!("stepped {number}"), &handle));
    let handle = link.handle();
    fibonacci.stopped().connect(move |reason| {
        print(&format!("stopped {}", on_one_line(reason)), &handle);
        handle.close();
    });
    let stopped = fibonacci.stopped().next();

    link.run().await?;
    if let Some(error) = OUTPUT_ERROR.get() {
        return Err(format!("cannot print: {error}").into());
    }
    stopped.await.ok_or("the program ended without `stopped`")?;
    Ok(())
}

/// Closes the link once nobody reads our output.
fn print(line: &str, link: &LinkHandle) {
    if let Err(error) = writeln!(io::stdout(), "{line}") {
        let _ = OUTPUT_ERROR.set(error);
        link.close();
    }
}

fn on_one_line(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

async fn start(arguments: &[OsString]) -> Result<(), Box<dyn Error>> {
    match arguments {
        [] => watch(env::current_exe()?.into(), &["worker".into(), "10".into()]).await,
        [mode, count] if mode == "worker" => match count.to_string_lossy().parse() {
            Ok(count @ ..=MAX_COUNT) => work(count).await,
            _ => Err(format!("N must be from 0 to {MAX_COUNT}, not {count:?}").into()),
        },
        [mode, program, rest @ ..] if mode == "watch" => watch(program.clone(), rest).await,
        _ => Err("usage: fibonacci [worker N | watch PROGRAM ARGS..]".into()),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    match start(&arguments).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("fibonacci: {error}");
            ExitCode::FAILURE
        }
    }
}
