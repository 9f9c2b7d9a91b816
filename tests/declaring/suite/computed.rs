//! Computed entries. The guarantees of computed values are tested in `tests/runtime`.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Display;

use futures::StreamExt;
use futures::executor::block_on;
use signals_runtime::batch;

use super::flavour::{Reflect, State, StateSignal};
use crate::support::Log;

declare! {
    #[signals(
        reflect,
        /// What the customer pays.
        gross: u32 = |net, tax| net + tax,
        on_paid(),
        tax: u32 = |net, rate| net * rate / 100,
        pub(self) is_free: bool = |gross| *gross == 0,
        #[cfg(not(test))] absent: Missing = |net| missing(net),
    )]
    #[derive(Debug, Default, PartialEq)]
    pub(crate) struct Bill {
        signals: BillSignals,
        #[signals(state)] net: State<u32>,
        #[signals(state)] rate: State<u32>,
    }
}

fn bill() -> Bill {
    Bill { net: State::new(100), rate: State::new(20), ..Bill::default() }
}

#[test]
fn an_entry_reads_states_and_entries_in_any_order_of_declaration() {
    let bill = bill();
    let gross: &StateSignal<u32> = bill.gross();
    let changes = (**gross).record();
    bill.net.set(200);
    batch(|| {
        bill.net.set(10);
        assert_eq!(bill.gross().get(), 12);
        bill.rate.set(50);
    });
    assert_eq!(changes.take(), [(240, 120), (15, 240)]);
    assert_eq!((bill.tax().get(), bill.is_free().get()), (5, false));
}

#[test]
fn an_entry_is_made_on_first_use_and_only_once() {
    thread_local!(static RUNS: Cell<u32> = const { Cell::new(0) });
    declare! {
        #[signals(double: u8 = |value| { RUNS.set(RUNS.get() + 1); value * 2 })]
        #[derive(Default)]
        struct Number { signals: NumberSignals, #[signals(state)] value: State<u8> }
    }
    let number = Number::default();
    number.value.set(1);
    assert_eq!(RUNS.get(), 0);
    assert_eq!((number.double().get(), number.double().get(), RUNS.get()), (2, 2, 1));
    assert_eq!(number.value().listener_count(), 0);
}

#[test]
fn an_entry_moves_and_ends_with_its_struct() {
    let bill = bill();
    let (values, connection) = (bill.gross().stream(), bill.tax().connect(|_, _| ()));
    let moved = Box::new(bill);
    moved.net.set(10);
    drop(moved);
    assert!(!connection.is_connected());
    assert_eq!(block_on(values.collect::<Vec<_>>()), [12]);
}

#[test]
fn an_entry_ends_with_its_struct_though_its_inputs_live_on() {
    let mut bill = bill();
    let connection = bill.gross().connect(|_, _| panic!("the bill is gone"));
    let net = std::mem::take(&mut bill.net);
    drop(bill);
    assert!(!connection.is_connected());
    net.set(1);
}

#[test]
fn an_accessor_follows_a_new_state_from_its_next_use_and_tells_nobody() {
    let mut bill = bill();
    let grosses = bill.gross().record();
    let old = std::mem::replace(&mut bill.net, State::new(200));
    assert_eq!(bill.gross().get(), 240);
    old.set(1);
    assert!(grosses.take().is_empty());
    bill.net.set(300);
    assert_eq!(grosses.take(), [360]);
}

#[test]
fn an_entry_keeps_its_listeners_when_all_its_inputs_are_replaced() {
    let mut bill = bill();
    let taxes = bill.tax().record();
    (bill.net, bill.rate) = (State::new(10), State::new(10));
    assert_eq!(bill.tax().get(), 1);
    bill.rate.set(50);
    assert_eq!(taxes.take(), [5]);
}

#[test]
fn a_closure_may_hold_commas_angles_and_patterns() {
    declare! {
        #[signals(
            is_less: bool = |a, b| a < b,
            is_more: bool = |a, b| a > b,
            pairs: BTreeMap<u8, u8> = |&a, b: &u8| BTreeMap::<u8, u8>::from([(a, *b)]),
            r#type: &'static str = move |is_less, is_more| -> &'static str {
                if *is_less || *is_more { "differs" } else { Self::SAME }
            },
            bits: u8 = |a, b| a | b << 1,
            initial: Option<char> = |r#type| Some(r#type.chars().next()?.to_ascii_uppercase()),
            on_done(u8, u8)
        )]
        #[derive(Default)]
        struct Pair { signals: PairSignals, #[signals(state)] a: State<u8>, #[signals(state)] b: State<u8> }
    }
    impl Pair {
        const SAME: &str = "same";
    }
    let pair = Pair::default();
    assert_eq!(pair.r#type().get(), "same");
    pair.b.set(2);
    assert_eq!((pair.is_less().get(), pair.is_more().get()), (true, false));
    assert_eq!(pair.pairs().get(), BTreeMap::from([(0, 2)]));
    assert_eq!((pair.bits().get(), pair.initial().get()), (4, Some('D')));
}

#[test]
fn entries_and_their_inputs_may_be_conditional_or_deprecated() {
    declare! {
        #[signals(
            #[cfg(not(test))] unit: Missing = |absent| missing(absent),
            #[cfg(test)] unit: char = |old| char::from(*old),
            #[deprecated] older: char = |unit| *unit,
            label: String = |unit, older| format!("{unit}{older}"),
        )]
        struct Gauge {
            signals: GaugeSignals,
            #[cfg(not(test))] #[signals(state)] absent: State<Missing>,
            #[deprecated] #[signals(state)] old: State<u8>,
        }
    }
    #[allow(deprecated)]
    let gauge = Gauge { signals: GaugeSignals::new(), old: State::new(b'm') };
    assert_eq!(gauge.label().get(), "mm");
}

#[test]
fn a_generic_struct_needs_no_bounds_for_its_entries() {
    declare! {
        #[signals(
            first: Option<T> = |items| items.first().cloned(),
            text: String = |first| first.iter().map(|first| format!("{name:.N$}{first}", name = "item")).collect(),
        )]
        struct Shelf<'a, T: Clone + Display, const N: usize> {
            signals: ShelfSignals<'a, T, N>,
            #[signals(state)] items: State<Vec<T>>,
            name: &'a str,
        }
    }
    let name = String::from("top");
    let shelf =
        Shelf::<_, 1> { signals: Default::default(), items: State::new(vec![7]), name: &name };
    assert_eq!((shelf.first().get(), shelf.text().get()), (Some(7), "i7".to_owned()));

    // The struct itself still takes a type that its entries cannot.
    let items = State::new(vec![std::rc::Rc::new(shelf.name)]);
    let borrowing = Shelf::<_, 1> { signals: Default::default(), items, name: "" };
    assert_eq!(borrowing.items().with(Vec::len), 1);
}

#[test]
fn a_macro_may_pass_an_entrys_parts() {
    macro_rules! derived {
        ($name:ident: $ty:ty = $function:expr) => {
            declare! {
                #[signals($name: $ty = $function, on_done())]
                #[derive(Default)]
                struct Number { signals: NumberSignals, #[signals(state)] value: State<u8> }
            }
        };
    }
    derived!(next: u8 = |value| value + 1);
    assert_eq!(Number::default().next().get(), 1);
}

#[test]
fn an_entry_is_a_state_to_reflection() {
    let (bill, log) = (bill(), Log::default());
    let listed: Vec<_> = Reflect::signals(&bill).iter().map(|info| info.name).collect();
    assert_eq!(listed, ["on_paid", "net", "rate", "gross", "tax"]);
    let gross = &Reflect::signals(&bill)[3];
    assert_eq!((gross.args, gross.docs), (&["u32", "u32"][..], "What the customer pays."));

    let write = log.writer();
    bill.connect_all(move |name, args| write(format!("{name}{args:?}")));
    bill.rate.set(10);
    assert_eq!(log.take(), ["rate[10, 20]", "tax[10, 20]", "gross[110, 120]"]);
}

#[test]
fn derives_ignore_an_entry() {
    let (used, unused) = (bill(), bill());
    used.gross().connect(|_, _| ());
    assert_eq!(used, unused);
    assert_eq!(format!("{:?}", used.signals), "BillSignals { .. }");
}

#[test]
fn a_parameter_with_an_underscore_follows_the_input_without_it() {
    declare! {
        #[signals(
            sum: u32 = |rows, _edits| rows.iter().map(|row| row.get()).sum(),
            exact: u32 = |_spare, _type| *_spare,
        )]
        #[derive(Default)]
        struct Sheet {
            signals: SheetSignals,
            #[signals(state)] rows: State<Vec<State<u32>>>,
            #[signals(state)] edits: State<u32>,
            #[signals(state)] r#type: State<u32>,
            #[signals(state)] spare: State<u32>,
            #[signals(state)] _spare: State<u32>,
        }
    }
    let sheet = Sheet { rows: State::new(vec![State::new(1)]), ..Sheet::default() };
    let sums = sheet.sum().record();
    sheet.rows.with(|rows| rows[0].set(5));
    sheet.edits.set(1);
    assert_eq!(sums.take(), [5]);

    sheet.spare.set(1);
    sheet._spare.set(2);
    assert_eq!(sheet.exact().get(), 2);
}
