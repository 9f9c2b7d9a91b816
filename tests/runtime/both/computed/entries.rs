//! Where a struct's computed entries and its `changed` stand in the graph.

use signals_runtime::batch;

use super::changes;
use super::flavour::State;
use crate::support::{Log, panic_of, with};

declare! {
    (changed = "on_changed", double: u32 = |count| 2 * count)
    #[derive(Default)]
    struct Counter { #[signals(state)] count: State<u32> }
}

#[test]
fn changed_fires_after_the_listeners_of_computed_values() {
    let (counter, log) = (Counter::default(), Log::new());
    counter.on_changed().connect(log.note("changed"));
    counter.double().map(|n| *n).connect(with!([log] move |_, _| log.push("computed")));
    counter.count.set(1);
    assert_eq!(log.take(), ["computed", "changed"]);
}

#[test]
fn a_runaway_names_changed_only_if_its_listener_is_the_cause() {
    let counter = Counter::default();
    let count = counter.count.downgrade();
    let step = move || _ = count.update(|n| *n += 1);
    counter.double().connect(|_, _| ());
    counter.on_changed().connect(|| ());

    let cause = counter.on_changed().connect(step.clone());
    let message = panic_of(|| counter.count.set(1));
    assert!(message.contains("`changed`") && message.contains("set_if_changed"), "{message}");

    cause.disconnect();
    counter.double().connect(move |_, _| step());
    let message = panic_of(|| counter.count.set(1));
    assert!(message.contains("a computed value of `u32`"), "{message}");
}

#[test]
fn an_entry_ends_with_its_struct_although_a_field_lives_on() {
    let mut counter = Counter::default();
    let (double, log) = (counter.double().reader(), changes(counter.double()));
    let count = std::mem::take(&mut counter.count);
    batch(|| {
        count.set(1);
        drop(counter);
    });
    assert_eq!((log.take(), double.listener_count()), (vec![(2, 0)], 0));
}
