//! Prints the heap bytes that listeners cost. It is a program of its own, because counting
//! allocations would slow the timed ones.

#![forbid(unsafe_code)]

use std::hint::black_box;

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

fn main() {
    let columns = LISTENERS.map(|listeners| listeners.to_string()).join(" | ");
    println!("| Heap bytes for each listener, by listeners | {columns} |");
    println!("|---|{}", "--:|".repeat(LISTENERS.len()));
    row!("signals", signals_runtime::Emitter<fn(&u32)>);
    row!("signals, `sync`", signals_runtime::sync::Emitter<fn(&u32)>);
}
