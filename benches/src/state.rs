//! A value is set, and an observer sees it.

use std::hint::black_box;

use tokio::sync::watch;

use crate::subjects::Counter;
use crate::table::{Case, Table, repeat};

const OBSERVERS: [usize; 2] = [0, 1];

macro_rules! set {
    ($state:ty) => {
        OBSERVERS.map(|observers| {
            let (state, counter) = (<$state>::new(0), Counter::new());
            for _ in 0..observers {
                state.signal().connect(move |new, _| counter.add(*new));
            }
            repeat(move |value| black_box(&state).set(value))
        })
    };
}

pub fn table() -> Table {
    Table::new("Set a state, by observers", OBSERVERS)
        .row("tokio watch", OBSERVERS.map(send_and_read))
        .row("**`State`**", set!(signals_runtime::State<u32>))
        .row("**`sync::State`**", set!(signals_runtime::sync::State<u32>))
}

fn send_and_read(observers: usize) -> Case {
    let (sender, counter) = (watch::Sender::new(0), Counter::new());
    let mut receivers: Vec<_> = (0..observers).map(|_| sender.subscribe()).collect();
    repeat(move |value| {
        black_box(&sender).send_replace(value);
        for receiver in &mut receivers {
            counter.add(*receiver.borrow_and_update());
        }
    })
}
