//! Calls are queued, and then drained on the same thread.

use std::hint::black_box;
use std::sync::mpsc;

use signals_runtime::Inbox;

use crate::table::{Case, Table, repeat};

const CALLS: [u32; 3] = [1, 16, 1024];

macro_rules! queue_and_drain {
    ($emitter:ty) => {
        CALLS.map(|calls| {
            let (emitter, inbox) = (<$emitter>::new(), Inbox::<u32>::new());
            emitter.signal().connect_queued(&inbox, |sum, amount| *sum += amount);
            repeat(move |_| {
                (0..calls).for_each(|_| black_box(&emitter).emit(&1));
                let mut sum = 0;
                inbox.drain(&mut sum);
                assert_eq!(sum, calls);
            })
        })
    };
}

pub fn table() -> Table {
    Table::new("Queue and drain, by calls in a drain", CALLS)
        .row("`std::sync::mpsc`", CALLS.map(send_and_receive))
        .row("**`Inbox`**", queue_and_drain!(signals_runtime::Emitter<fn(&u32)>))
        .row(
            "**`Inbox`, `sync` signal**",
            queue_and_drain!(signals_runtime::sync::Emitter<fn(&u32)>),
        )
}

fn send_and_receive(calls: u32) -> Case {
    let (sender, receiver) = mpsc::channel();
    repeat(move |_| {
        (0..calls).for_each(|_| black_box(&sender).send(1).expect("the receiver lives"));
        assert_eq!(receiver.try_iter().sum::<u32>(), calls);
    })
}
