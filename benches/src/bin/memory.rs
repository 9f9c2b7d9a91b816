//! Prints the heap bytes that listeners and computed values cost. It is a program of its own, because counting
//! allocations would slow the timed ones.

#![forbid(unsafe_code)]

use std::hint::black_box;

const VALUES: i64 = 10_000;
const LISTENERS: [usize; 5] = [1, 8, 64, 1024, 100_000];

macro_rules! row {
    ($name:literal, $emitter:ty) => {
        let cells = LISTENERS.map(|listeners| {
            let emitter = <$emitter>::new();
            let word = black_box(listeners);
            let heap = allocation_counter::measure(|| {
                for _ in 0..listeners {
                    emitter.signal().connect(move |_| _ = black_box(word));
                }
                emitter.emit(&1);
            });
            format!("{:.0}", heap.bytes_current as f64 / listeners as f64)
        });
        println!("| {} | {} |", $name, cells.join(" | "));
    };
}

/// The bytes for each value of a chain that has been set twice, and for a state alone.
macro_rules! values {
    ($name:literal, $state:ty) => {
        let (mut state, mut last) = (None, None);
        let alone = allocation_counter::measure(|| state = Some(<$state>::new(0)));
        let state = state.expect("it was just made");
        let chain = allocation_counter::measure(|| {
            let end = (1..VALUES).fold(state.map(|n| n + 1), |end, _| end.map(|n| n + 1));
            end.connect(|_, _| ());
            (1..=2).for_each(|n| state.set(n));
            last = Some(end);
        });
        assert_eq!(last.map(|last| i64::from(last.get())), Some(VALUES + 2));
        println!("| {} | {} | {} |", $name, alone.bytes_current, chain.bytes_current / VALUES);
    };
}

fn main() {
    let columns = LISTENERS.map(|listeners| listeners.to_string()).join(" | ");
    println!("| Heap bytes for each listener, by listeners | {columns} |");
    println!("|---|{}", "--:|".repeat(LISTENERS.len()));
    row!("signals", signals_runtime::Emitter<fn(&u32)>);
    row!("signals, `sync`", signals_runtime::sync::Emitter<fn(&u32)>);

    println!("\n| Heap bytes | A `State<u32>` | Each computed `u32` of a chain |\n|---|--:|--:|");
    values!("signals", signals_runtime::State<u32>);
    values!("signals, `sync`", signals_runtime::sync::State<u32>);
}
