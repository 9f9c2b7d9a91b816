//! Prints the time of each operation as a ratio to a peer's in the same run.
//!
//! Arguments choose tables; without any, all are printed.

#![forbid(unsafe_code)]

mod churn;
mod emit;
mod graph;
mod inbox;
mod state;
mod subjects;
mod table;
mod threads;
mod vec;

use std::process::ExitCode;

use table::Table;

type Suite = (&'static str, fn() -> Table);

const SUITES: [Suite; 7] = [
    ("emit", emit::table),
    ("churn", churn::table),
    ("threads", threads::table),
    ("state", state::table),
    ("graph", graph::table),
    ("vec", vec::table),
    ("inbox", inbox::table),
];

fn main() -> ExitCode {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let names = SUITES.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("there is no table `{unknown}`; choose from {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    if cfg!(debug_assertions) {
        eprintln!("a debug build's times mean nothing; run with --release");
        return ExitCode::FAILURE;
    }
    for (name, table) in SUITES {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            println!("{}", table().measure());
        }
    }
    ExitCode::SUCCESS
}
