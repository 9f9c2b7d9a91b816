//! Two threads emit on one signal at once.

use std::cell::Cell;
use std::hint::black_box;
use std::sync::Barrier;
use std::thread;

use crate::subjects::{ClonedArcs, Nosy, Shared, Signals2, Subject};
use crate::table::{Case, Pace, Table};

const LISTENERS: [usize; 3] = [1, 8, 64];

// One for each thread, so that the threads meet only in the signal.
thread_local!(static SUM: Cell<u64> = const { Cell::new(0) });

pub fn table() -> Table {
    Table::new("Two threads emit, by listeners", LISTENERS)
        .pace(Pace::Long)
        .row("**signals, `sync`**", LISTENERS.map(race::<Shared>))
        .row("nosy", LISTENERS.map(race::<Nosy>))
        .row("signals2", LISTENERS.map(race::<Signals2>))
        .row("`Mutex<Vec<Arc<_>>>`, cloned", LISTENERS.map(race::<ClonedArcs>))
}

fn race<S: Subject + Sync>(listeners: usize) -> Case {
    let add = |amount: &u32| SUM.set(SUM.get() + u64::from(*amount));
    let subject = S::with_listeners(listeners, add);
    Box::new(move |times| {
        let start = Barrier::new(2);
        let emit = || {
            start.wait();
            (0..times).for_each(|_| black_box(&subject).fire(1));
            assert_eq!(SUM.take(), times * listeners as u64, "every listener is called");
        };
        thread::scope(|scope| {
            scope.spawn(emit);
            emit();
        });
    })
}
