//! A queue of simulated jobs. This file declares all that the server and its clients share, and
//! `web/jobs.d.ts` is written from it.

mod service;
mod simulation;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use signals_runtime::{
    signals,
    sync::{State, StateVec},
};

pub use service::Service;

/// The server's queue.
#[signals(sync, remote, typescript,
    /// A job has ended.
    on_finished(name: &str, phase: Phase),
    /// Queues a job, and gives its id.
    call add_job(spec: Spec) -> Result<String, Refusal>,
    /// Stops a job that is queued or running.
    call cancel_job(id: String) -> Result<(), Refusal>,
)]
#[derive(Default)]
pub struct Queue {
    /// The jobs' ids, oldest first. Each is also the name of a `Job` instance.
    #[signals(state)]
    jobs: StateVec<String>,
    /// The share of the workers that are busy, from 0 to 1.
    #[signals(state, latest)]
    load: State<f32>,
}

/// One job. It leaves the queue a few seconds after its end.
#[signals(sync, remote, typescript)]
#[derive(Default)]
pub struct Job {
    /// What its author called it.
    #[signals(state)]
    name: State<String>,
    /// Where it is in its life.
    #[signals(state)]
    phase: State<Phase>,
    /// How much of it is done.
    #[signals(state, latest)]
    percent: State<u8>,
    /// The lines that it has printed.
    #[signals(state)]
    output: StateVec<String>,
}

/// What a new job is to do.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Spec {
    /// Any one line of text.
    pub name: String,
    /// How many steps to simulate.
    pub steps: u32,
}

/// Where a job is in its life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Phase {
    /// It waits for a worker.
    #[default]
    Queued,
    /// A worker has it.
    Running,
    /// It ran to its end.
    Done,
    /// A client stopped it.
    Cancelled,
}

/// Why the server declined a call.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema, thiserror::Error)]
#[error("{reason}")]
pub struct Refusal {
    /// A sentence for the user.
    pub reason: String,
}
