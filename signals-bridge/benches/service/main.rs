//! What a service asks of the bridge: many clients, quick calls and long lists.
//!
//! `cargo bench -p signals-bridge --bench service [-- clients|calls|lists]` fails if a result is
//! wrong or misses its target.

#![forbid(unsafe_code)]

mod calls;
mod clients;
mod lists;

use std::{env, error::Error};

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

fn block_on<T>(work: impl Future<Output = Outcome<T>>) -> Outcome<T> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work)
}

fn main() -> Outcome {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve", ticks, is_latest] => block_on(clients::serve(ticks.parse()?, is_latest.parse()?)),
        ["clients", "--bench"] => clients::measure(),
        ["calls", "--bench"] => calls::measure(),
        ["lists", "--bench"] => lists::measure(),
        [.., "--bench"] => lists::measure().and(clients::measure()).and(calls::measure()),
        // As a test, in a debug build, only the bytes mean anything.
        _ => lists::measure(),
    }
}
