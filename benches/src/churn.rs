//! A listener comes and goes while others stay.

use std::collections::VecDeque;
use std::hint::black_box;

use crate::subjects::{Counter, Disconnect, Floor, Local, Shared};
use crate::table::{Case, Pace, Table, repeat};

const OTHERS: [usize; 3] = [0, 10_000, 100_000];

pub fn table() -> Table {
    Table::new("Connect and disconnect, by other listeners", OTHERS)
        .pace(Pace::Long)
        .row("Floor: push and pop", OTHERS.map(newest_leaves::<Floor>))
        .row("**signals**", OTHERS.map(newest_leaves::<Local>))
        .row("**signals, `sync`**", OTHERS.map(newest_leaves::<Shared>))
        .row("signals, the oldest leaves", OTHERS.map(oldest_leaves::<Local>))
        .row("signals, `sync`, the oldest leaves", OTHERS.map(oldest_leaves::<Shared>))
}

fn newest_leaves<S: Disconnect>(others: usize) -> Case {
    let listener = Counter::new().listener();
    let mut subject = S::with_listeners(others, listener);
    repeat(move |_| {
        let handle = black_box(&mut subject).connect(listener);
        black_box(&mut subject).disconnect(handle);
    })
}

/// This leaves gaps, which the list must close from time to time.
fn oldest_leaves<S: Disconnect>(others: usize) -> Case {
    let listener = Counter::new().listener();
    let mut subject = S::default();
    let mut handles: VecDeque<_> = (0..others).map(|_| subject.connect(listener)).collect();
    repeat(move |_| {
        handles.push_back(black_box(&mut subject).connect(listener));
        let oldest = handles.pop_front().expect("one was just added");
        black_box(&mut subject).disconnect(oldest);
    })
}
