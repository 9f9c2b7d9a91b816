//! The loops that `benches/instructions` counts under callgrind.
//!
//! It is also built against the released runtime, so it uses nothing newer.

#![forbid(unsafe_code)]

use std::cell::Cell;
use std::hint::black_box;

const ROUNDS: u32 = 1024;

thread_local! {
    static CALLS: Cell<u32> = const { Cell::new(0) };
}

fn count_call(value: &u32) {
    black_box(value);
    CALLS.set(CALLS.get() + 1);
}

/// Callgrind writes its counts whenever this is entered.
#[inline(never)]
fn checkpoint() {
    black_box("checkpoint");
}

#[inline(never)]
fn repeat(rounds: u32, operation: &impl Fn(u32)) {
    for round in 0..black_box(rounds) {
        operation(round);
    }
    checkpoint();
}

/// Runs a loop that warms up, a short one and a long one. Each operation calls `listeners` of them.
fn measure(name: &str, listeners: u32, operation: impl Fn(u32)) {
    CALLS.set(0);
    repeat(ROUNDS, &operation);
    repeat(ROUNDS, &operation);
    repeat(2 * ROUNDS, &operation);
    assert_eq!(CALLS.get(), 4 * ROUNDS * listeners, "{name}");
    println!("{ROUNDS} {name}");
}

macro_rules! cases {
    ($module:ident, $prefix:literal, $state:ty, $($option:ident)?) => {
        mod $module {
            use super::{black_box, count_call, measure};

            #[signals_runtime::signals($($option,)? on_pressed(u32))]
            #[derive(Default)]
            struct Button {}

            fn button_with(listeners: u32) -> Button {
                let button = Button::default();
                for _ in 0..listeners {
                    button.on_pressed().connect(count_call);
                }
                button
            }

            pub fn run() {
                for listeners in [0, 1, 8, 64] {
                    let button = button_with(listeners);
                    let name = format!("{}emit to {listeners}", $prefix);
                    measure(&name, listeners, |round| black_box(&button).emit().on_pressed(round));
                }

                for listeners in [1, 8] {
                    let button = button_with(listeners);
                    let next = button.on_pressed().next();
                    button.emit().on_pressed(0);
                    let name = format!("{}emit to {listeners} after next()", $prefix);
                    measure(&name, listeners, |round| black_box(&button).emit().on_pressed(round));
                    drop(next);
                }

                for listeners in [0, 8] {
                    let button = button_with(listeners);
                    let _newest = button.on_pressed().stream_bounded(1);
                    let name = format!("{}emit to {listeners} and a stream", $prefix);
                    measure(&name, listeners, |round| black_box(&button).emit().on_pressed(round));
                }

                for others in [0, 8] {
                    let button = button_with(others);
                    let name = format!("{}connect, disconnect beside {others}", $prefix);
                    measure(&name, 0, |_| {
                        black_box(&button).on_pressed().connect(count_call).disconnect();
                    });
                }

                for listeners in [0, 1] {
                    let state = <$state>::new(0);
                    for _ in 0..listeners {
                        state.signal().connect(|new, _| count_call(new));
                    }
                    let name = format!("{}set with {listeners}", $prefix);
                    measure(&name, listeners, |round| black_box(&state).set(round));
                }

                let (button, inbox) = (Button::default(), signals_runtime::Inbox::<()>::new());
                button.on_pressed().connect_queued(&inbox, |(), value| count_call(&value));
                measure(concat!($prefix, "queue and drain one"), 1, |round| {
                    black_box(&button).emit().on_pressed(round);
                    inbox.drain(&mut ());
                });
            }
        }
    };
}

cases!(local, "", signals_runtime::State<u32>,);
cases!(shared, "sync: ", signals_runtime::sync::State<u32>, sync);

fn main() {
    local::run();
    shared::run();
}
