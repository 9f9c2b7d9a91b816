//! A state is set, and the values that are computed from it reach their listeners.
//!
//! Every library builds the same graphs, through a few functions and macros of its own module.
//! After each sample, the last values and the number of listener calls are checked.

use crate::table::Table;

const GRAPHS: [&str; 5] =
    ["Chain of 50", "Fan-out of 50", "Diamond", "Cut-off", "cellx, 1,000 layers"];

pub fn table() -> Table {
    Table::new("Set the input of a graph", GRAPHS)
        .row("sycamore-reactive", sycamore::cases())
        .row("**signals**", local::cases())
        .row("**signals, `sync`**", shared::cases())
}

/// The values of the cellx graph's next layer.
fn cellx_layer([a, b, c, d]: [u32; 4]) -> [u32; 4] {
    [b, a.wrapping_sub(c), b.wrapping_add(d), c]
}

/// Defines `cases`, given `case`, `state`, `batch`, `derive!` and `listen!`.
macro_rules! graphs {
    () => {
        use crate::subjects::Counter;
        use crate::table::Case;

        pub fn cases() -> [Case; 5] {
            [case(chain), case(fan_out), case(diamond), case(cut_off), case(cellx)]
        }

        /// Sets `head` to a new value each time, and gives `check` the last, the calls and the sets.
        fn drive(head: State, calls: Counter, check: impl Fn(u32, u64, u64) + 'static) -> Case {
            let mut value = 0_u32;
            calls.take();
            Box::new(move |times| {
                for _ in 0..times {
                    value += 1;
                    head.set(value);
                }
                check(value, calls.take(), times);
            })
        }

        fn chain() -> Case {
            let (head, calls) = (state(0), Counter::new());
            let first = derive!(|head| head + 1);
            let last = (1..50).fold(first, |last, _| derive!(|last| last + 1));
            listen!(last, calls);
            drive(head, calls, move |value, calls, sets| {
                assert_eq!((last.get(), calls), (value + 50, sets));
            })
        }

        fn fan_out() -> Case {
            let (head, calls) = (state(0), Counter::new());
            let leaves: Vec<_> = (0..50).map(|index| derive!(|head| head + index)).collect();
            leaves.iter().for_each(|leaf| listen!(*leaf, calls));
            drive(head, calls, move |value, calls, sets| {
                assert_eq!((leaves[49].get(), calls), (value + 49, 50 * sets));
            })
        }

        fn diamond() -> Case {
            let (head, calls) = (state(0), Counter::new());
            let [a, b, c, d, e] = [1, 2, 3, 4, 5].map(|step| derive!(|head| head + step));
            let sum = derive!(|a, b, c, d, e| a + b + c + d + e);
            listen!(sum, calls);
            drive(head, calls, move |value, calls, sets| {
                assert_eq!((sum.get(), calls), (5 * value + 15, sets));
            })
        }

        /// The second of five values never changes.
        fn cut_off() -> Case {
            let (head, calls) = (state(0), Counter::new());
            let first = derive!(|head| head + 1);
            let second = derive!(|first| first.min(1));
            let last = (0..3).fold(second, |last, _| derive!(|last| last + 1));
            listen!(last, calls);
            drive(head, calls, move |_, calls, _| assert_eq!((last.get(), calls), (4, 0)))
        }

        /// Each value has a listener, and a batch sets all four inputs.
        fn cellx() -> Case {
            const LAYERS: usize = 1_000;
            macro_rules! layer {
                ($a:ident, $b:ident, $c:ident, $d:ident) => {
                    [
                        derive!(|$b| $b),
                        derive!(|$a, $c| $a.wrapping_sub($c)),
                        derive!(|$b, $d| $b.wrapping_add($d)),
                        derive!(|$c| $c),
                    ]
                };
            }
            let inputs = [[1, 2, 3, 4], [4, 3, 2, 1]];
            let layers = |inputs| {
                std::iter::successors(Some(inputs), |layer| Some(super::cellx_layer(*layer)))
            };
            let values = inputs
                .map(|inputs| layers(inputs).skip(1).take(LAYERS).flatten().collect::<Vec<_>>());
            let changes =
                values[0].iter().zip(&values[1]).filter(|(one, other)| one != other).count();

            let ([a, b, c, d], calls) = (inputs[0].map(state), Counter::new());
            let mut last = layer!(a, b, c, d);
            let heads = [a, b, c, d];
            for _ in 1..LAYERS {
                last.iter().for_each(|value| listen!(*value, calls));
                let [a, b, c, d] = last;
                last = layer!(a, b, c, d);
            }
            last.iter().for_each(|value| listen!(*value, calls));
            calls.take();
            let mut turn = 0;
            Box::new(move |times| {
                for _ in 0..times {
                    turn ^= 1;
                    batch(|| {
                        heads.iter().zip(inputs[turn]).for_each(|(head, value)| head.set(value))
                    });
                }
                assert_eq!(
                    last.each_ref().map(|value| value.get()),
                    values[turn][4 * LAYERS - 4..]
                );
                assert_eq!(calls.take(), changes as u64 * times);
            })
        }
    };
}

macro_rules! derive_ours {
    (|$($input:ident),*| $value:expr) => {
        computed(($(&$input,)*), move |$(&$input),*| $value)
    };
}

macro_rules! ours {
    ($module:ident, $($flavour:ident)::*) => {
        mod $module {
            use $($flavour)::*::{batch, computed};
            use super::derive_ours as derive;

            type State = $($flavour)::*::State<u32>;

            macro_rules! listen {
                ($value:expr, $calls:ident) => {
                    drop($value.connect(move |_, _| $calls.add(1)))
                };
            }

            fn state(value: u32) -> State {
                State::new(value)
            }

            fn case(build: fn() -> Case) -> Case {
                build()
            }

            graphs!();
        }
    };
}
use derive_ours;

ours!(local, signals_runtime);
ours!(shared, signals_runtime::sync);

/// A selector is its memo that stops at an equal value, and an effect is its listener.
mod sycamore {
    use sycamore_reactive::{batch, create_effect, create_root, create_selector};

    type State = sycamore_reactive::Signal<u32>;

    macro_rules! derive {
        (|$($input:ident),*| $value:expr) => {
            create_selector(move || {
                $(let $input: u32 = $input.get();)*
                $value
            })
        };
    }

    macro_rules! listen {
        ($value:expr, $calls:ident) => {{
            let value = $value;
            create_effect(move || value.with(|_| $calls.add(1)))
        }};
    }

    fn state(value: u32) -> State {
        sycamore_reactive::create_signal(value)
    }

    fn case(build: fn() -> Case) -> Case {
        let mut case = None;
        let root = create_root(|| case = Some(build()));
        let mut case = case.expect("a root runs its closure at once");
        Box::new(move |times| root.run_in(|| case(times)))
    }

    graphs!();
}
