//! Writing the tasks as CSV, on a worker thread.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use signals_runtime::signals;

use super::store::temporary_file_beside;
use super::task::Record;

/// How many rows are written between two reports of progress.
const CHUNK: usize = 100;

/// How an export ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// It wrote this file.
    Written(PathBuf),
    /// It was cancelled, and left no file.
    Cancelled,
    /// It failed for this reason, and left no file.
    Failed(String),
}

/// Runs one export at a time. Its signals are emitted on the worker's thread.
#[signals(
    sync,
    /// This much has been written, from 0 to 1.
    on_progress(fraction: f32),
    /// The export has ended.
    on_finished(outcome: Outcome),
)]
#[derive(Default)]
pub struct Exporter {
    worker: Option<JoinHandle<()>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Exporter {
    pub(super) fn start(&mut self, records: Vec<Record>, beside: PathBuf) {
        self.stop();
        self.is_cancelled = Arc::default();
        let (emitter, is_cancelled) = (self.emitter(), self.is_cancelled.clone());
        self.worker = Some(thread::spawn(move || {
            let outcome = write(&records, &beside, &emitter, &is_cancelled);
            emitter.on_finished(outcome.unwrap_or_else(|error| Outcome::Failed(error.to_string())));
        }));
    }

    /// Asks the worker to stop, and does not wait for it.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Waits for the worker, so that its temporary file is gone before the program is.
    pub(super) fn stop(&mut self) {
        self.cancel();
        if let Some(worker) = self.worker.take() {
            // A worker's panic has been printed already.
            _ = worker.join();
        }
    }
}

fn write(
    records: &[Record],
    beside: &Path,
    emitter: &ExporterEmitter,
    is_cancelled: &AtomicBool,
) -> io::Result<Outcome> {
    let mut csv = csv::Writer::from_writer(temporary_file_beside(beside)?);
    csv.write_record(["Title", "Priority", "Done"])?;
    let mut written = 0;
    for chunk in records.chunks(CHUNK) {
        for Record { title, priority, done } in chunk {
            csv.write_record([
                as_text(title).as_str(),
                priority.name(),
                if *done { "yes" } else { "no" },
            ])?;
        }
        written += chunk.len();
        emitter.on_progress(written as f32 / records.len() as f32);
        if is_cancelled.load(Ordering::Relaxed) {
            return Ok(Outcome::Cancelled);
        }
    }

    // It takes the first free name of `tasks.csv`, `tasks.2.csv` and so on, and replaces nothing.
    let mut file = csv.into_inner().map_err(|error| error.into_error())?;
    let (mut path, mut number) = (beside.with_extension("csv"), 1);
    loop {
        match file.persist_noclobber(&path) {
            Ok(_) => return Ok(Outcome::Written(path)),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
            Err(failed) => return Err(failed.error),
        }
        number += 1;
        path = beside.with_extension(format!("{number}.csv"));
    }
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(title: &str) -> String {
    let is_formula = title.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{title}") } else { title.into() }
}
