//! Interleaved timing, and the table that it gives.

use std::fmt::Write;
use std::time::{Duration, Instant};

const ROUNDS: usize = 201;

/// Does an operation the given number of times.
pub type Case = Box<dyn FnMut(u64)>;

/// A case that repeats `operation`, which is inlined into a loop of its own.
pub fn repeat(mut operation: impl FnMut(u32) + 'static) -> Case {
    Box::new(move |times| {
        for turn in 0..times {
            operation(turn as u32);
        }
    })
}

/// Rows of cases. The first row is the one that the others are divided by.
pub struct Table {
    title: &'static str,
    columns: Vec<String>,
    rows: Vec<(&'static str, Vec<Case>)>,
    sample_time: Duration,
}

impl Table {
    pub fn new(title: &'static str, columns: impl IntoIterator<Item: ToString>) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        // Short, so that most samples are not interrupted.
        Self { title, columns, rows: Vec::new(), sample_time: Duration::from_micros(300) }
    }

    pub fn sample_time(self, sample_time: Duration) -> Self {
        Self { sample_time, ..self }
    }

    pub fn row(mut self, name: &'static str, cases: impl IntoIterator<Item = Case>) -> Self {
        self.rows.push((name, cases.into_iter().collect()));
        self
    }

    /// Times every case once a round, and gives the median of the rounds' ratios, as Markdown.
    pub fn measure(mut self) -> String {
        let mut lines: Vec<String> =
            self.rows.iter().map(|(name, _)| format!("| {name} |")).collect();
        for column in 0..self.columns.len() {
            let cases = self.rows.iter_mut().map(|(_, cases)| &mut cases[column]).collect();
            let times = interleave(cases, self.sample_time);
            let _ = write!(lines[0], " {:.1} ns |", median(times[0].clone()));
            for (line, own) in lines.iter_mut().zip(&times).skip(1) {
                let ratios = own.iter().zip(&times[0]).map(|(own, base)| own / base);
                let _ = write!(line, " {:.2} |", median(ratios.collect()));
            }
        }
        let rule = "--:|".repeat(self.columns.len());
        let (title, columns, lines) = (self.title, self.columns.join(" | "), lines.join("\n"));
        format!("| {title} | {columns} |\n|---|{rule}\n{lines}\n")
    }
}

/// Each case's nanoseconds for one operation, in each round.
fn interleave(mut cases: Vec<&mut Case>, sample_time: Duration) -> Vec<Vec<f64>> {
    let counts: Vec<u64> = cases.iter_mut().map(|case| calibrate(case, sample_time)).collect();
    let mut times = vec![Vec::new(); cases.len()];
    for round in 0..ROUNDS {
        for turn in 0..cases.len() {
            let index = (round + turn) % cases.len();
            let elapsed = time(cases[index], counts[index]);
            times[index].push(elapsed.as_secs_f64() * 1e9 / counts[index] as f64);
        }
    }
    times
}

fn calibrate(case: &mut Case, sample_time: Duration) -> u64 {
    let mut count = 1;
    // Any of three, so that an interrupted sample does not end the search.
    while (0..3).any(|_| time(case, count) < sample_time) {
        count *= 2;
    }
    count
}

fn time(case: &mut Case, count: u64) -> Duration {
    let start = Instant::now();
    case(count);
    start.elapsed()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
