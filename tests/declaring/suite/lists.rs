//! `StateVec` fields marked `#[signals(state)]`.

use signals_runtime::batch;

use super::flavour::{Reflect, State, StateVec, VecSignal};
use crate::support::Log;

declare! {
    #[signals(
        reflect, changed = "on_changed", clone, assign,
        subtotal: u32 = |prices| prices.iter().sum(),
        total: u32 = |subtotal, discount| subtotal.saturating_sub(*discount),
    )]
    #[derive(Debug, Default, PartialEq)]
    struct Cart {
        signals: CartSignals,
        /// One for each item.
        #[signals(state)] prices: StateVec<u32>,
        #[signals(state)] discount: State<u32>,
    }
}

fn cart(prices: &[u32]) -> Cart {
    Cart { prices: prices.to_vec().into(), ..Cart::default() }
}

#[test]
fn observers_read_the_list_and_hear_its_splices() {
    let cart = cart(&[1]);
    let prices: &VecSignal<u32> = cart.prices();
    let splices = prices.record();
    cart.prices.push(2);
    cart.prices.set(0, 3);
    assert_eq!(prices.to_vec(), [3, 2]);
    assert_eq!(splices.take(), [(1, vec![], vec![2]), (0, vec![1], vec![3])]);
}

#[test]
fn a_list_is_an_input_of_computed_entries() {
    let mut cart = cart(&[10]);
    let totals = cart.total().record();
    cart.prices.push(20);
    batch(|| {
        cart.prices.extend([1, 2]);
        cart.discount.set(5);
    });
    assert_eq!(totals.take(), [30, 28]);

    cart.prices = vec![50].into();
    assert_eq!((cart.total().get(), totals.take()), (45, vec![]));
    cart.prices.push(1);
    assert_eq!(totals.take(), [46]);
}

#[test]
fn changed_fires_after_a_lists_listeners_and_once_for_a_batch() {
    let (cart, log) = (cart(&[]), Log::default());
    let (changed, spliced) = (log.writer(), log.writer());
    cart.on_changed().connect(move || changed("changed".into()));
    cart.prices().connect(move |at, _, added| spliced(format!("{added:?} at {at}")));
    cart.prices.clear();
    cart.prices.push(1);
    assert_eq!(log.take(), ["[1] at 0", "changed"]);
    batch(|| {
        cart.prices.push(2);
        cart.discount.set(1);
        cart.prices.push(3);
    });
    assert_eq!(log.take(), ["[2] at 1", "[3] at 2", "changed"]);
}

#[test]
fn a_clone_has_the_items_and_no_listeners() {
    let original = cart(&[1]);
    let splices = original.prices().record();
    let copy = original.clone();
    copy.prices.push(2);
    assert_eq!((copy.prices().to_vec(), original.prices().to_vec()), (vec![1, 2], vec![1]));
    assert!(splices.take().is_empty());
}

#[test]
fn assign_replaces_a_list_that_differs() {
    let mut target = cart(&[1, 2]);
    let (splices, changes) = (target.prices().record(), target.on_changed().record());
    target.assign(cart(&[1, 2]));
    assert_eq!((splices.take(), changes.take()), (vec![], vec![]));
    target.assign(cart(&[1, 3]));
    assert_eq!((splices.take(), changes.take()), (vec![(0, vec![1, 2], vec![1, 3])], vec![()]));
}

#[test]
fn reflection_sees_a_list_as_a_state() {
    let (cart, log) = (cart(&[1]), Log::default());
    let prices = &Reflect::signals(&cart)[0];
    assert_eq!((prices.name, prices.docs), ("prices", "One for each item."));
    assert_eq!(prices.args, ["Vec<u32>", "Vec<u32>"]);
    let write = log.writer();
    cart.connect_by_name("prices", move |args| write(format!("{args:?}"))).unwrap();
    cart.prices.push(2);
    cart.prices.remove(0);
    assert_eq!(log.take(), ["[[1, 2], [1]]", "[[2], [1, 2]]"]);
}

#[test]
fn a_generic_struct_needs_no_bounds_for_its_lists() {
    declare! {
        #[signals(reflect, changed = "on_changed", clone, assign, count: usize = |rows| rows.len())]
        #[derive(Default)]
        struct Table<T> { signals: TableSignals<T>, #[signals(state)] rows: StateVec<T> }
    }
    let mut table = Table::default();
    let changes = table.on_changed().record();
    let copy = table.clone();
    copy.rows.push('a');
    table.assign(copy);
    assert_eq!((table.count().get(), table.rows().get(0)), (1, Some('a')));
    assert_eq!((changes.take().len(), Reflect::signals(&table).len()), (1, 2));
}

#[test]
fn lists_alone_need_no_field_and_are_their_items_to_serde() {
    declare! {
        #[derive(serde::Serialize, serde::Deserialize)]
        struct Queue { #[signals(state)] jobs: StateVec<u8> }
    }
    let queue: Queue = serde_json::from_str(r#"{"jobs":[1]}"#).unwrap();
    queue.jobs.push(2);
    assert_eq!(queue.jobs().len(), 2);
    assert_eq!(serde_json::to_string(&queue).unwrap(), r#"{"jobs":[1,2]}"#);
}
