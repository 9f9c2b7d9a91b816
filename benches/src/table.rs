//! Interleaved timing, and the table that it gives.

use std::fmt::Write;
use std::time::{Duration, Instant};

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
    pace: Pace,
}

/// How each case is sampled.
#[derive(Clone, Copy)]
pub enum Pace {
    /// Many short samples, so that most are not interrupted.
    Short,
    /// Samples long enough to include costs that come seldom, or to start a thread for.
    Long,
}

impl Table {
    pub fn new(title: &'static str, columns: impl IntoIterator<Item: ToString>) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        Self { title, columns, rows: Vec::new(), pace: Pace::Short }
    }

    pub fn pace(self, pace: Pace) -> Self {
        Self { pace, ..self }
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
            let times = interleave(cases, self.pace);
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
fn interleave(mut cases: Vec<&mut Case>, pace: Pace) -> Vec<Vec<f64>> {
    let (rounds, least_count, least_time) = match pace {
        Pace::Short => (201, 1, Duration::from_micros(300)),
        Pace::Long => (41, 1 << 15, Duration::from_millis(8)),
    };
    let counts: Vec<u64> =
        cases.iter_mut().map(|case| calibrate(case, least_count, least_time)).collect();
    let mut times = vec![Vec::new(); cases.len()];
    for round in 0..rounds {
        for turn in 0..cases.len() {
            let index = (round + turn) % cases.len();
            let elapsed = time(cases[index], counts[index]);
            times[index].push(elapsed.as_secs_f64() * 1e9 / counts[index] as f64);
        }
    }
    times
}

fn calibrate(case: &mut Case, mut count: u64, least_time: Duration) -> u64 {
    // Any of three, so that an interrupted sample does not end the search.
    while (0..3).any(|_| time(case, count) < least_time) {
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
