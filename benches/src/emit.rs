//! One thread emits to listeners that do not change.

use std::hint::black_box;

use tokio::sync::broadcast;

use crate::subjects::{
    Amount, ClonedArcs, ClonedRcs, Counter, Floor, Local, LocalOf, Nosy, Shared, SharedOf,
    Signals2, Subject,
};
use crate::table::{Case, Table, repeat};

const LISTENERS: [usize; 5] = [0, 1, 8, 64, 1024];

pub fn table() -> Table {
    Table::new("Emit, by listeners", LISTENERS)
        .row("Floor: `Vec<Box<dyn Fn>>`", LISTENERS.map(emit::<Floor>))
        .row("**signals**", LISTENERS.map(emit::<Local>))
        .row("**signals, `sync`**", LISTENERS.map(emit::<Shared>))
        .row("signals, scoped", LISTENERS.map(emit::<LocalOf<Amount>>))
        .row("signals, `sync`, scoped", LISTENERS.map(emit::<SharedOf<Amount>>))
        .row("`RefCell<Vec<Rc<_>>>`, cloned", LISTENERS.map(emit::<ClonedRcs>))
        .row("`Mutex<Vec<Arc<_>>>`, cloned", LISTENERS.map(emit::<ClonedArcs>))
        .row("nosy", LISTENERS.map(emit::<Nosy>))
        .row("signals2", LISTENERS.map(emit::<Signals2>))
        .row("tokio broadcast", LISTENERS.map(send_and_receive))
}

fn emit<S: Subject>(listeners: usize) -> Case {
    let counter = Counter::new();
    let subject = S::with_listeners(listeners, counter.listener());
    subject.fire(3);
    assert_eq!(counter.take(), 3 * listeners as u64, "every listener is called");
    repeat(move |amount| black_box(&subject).fire(amount))
}

fn send_and_receive(listeners: usize) -> Case {
    let counter = Counter::new();
    let sender = broadcast::Sender::new(16);
    let mut receivers: Vec<_> = (0..listeners).map(|_| sender.subscribe()).collect();
    repeat(move |amount| {
        // It fails only when nobody listens.
        let _ = black_box(&sender).send(amount);
        for receiver in &mut receivers {
            counter.add(receiver.try_recv().expect("one value waits"));
        }
    })
}
