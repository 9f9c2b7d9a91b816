//! A panic that a call raises points at that call, and any other names a type.

use std::sync::OnceLock;

use super::Ptr;
use super::flavour::{Computed, Emitter, State, StateVec};
use crate::support::panic_of;

#[derive(Clone, Debug, PartialEq)]
struct Volume(u32);

/// Checks that each call panics at its own place, with these words, when `around` makes it.
macro_rules! assert_each_panics {
    ($words:expr, $around:expr; $($call:expr;)*) => {$(
        panic_of(|| $around(Box::new(|| _ = $call) as Box<dyn Fn()>)).says($words).points_here();
    )*};
}

macro_rules! assert_each_set_panics {
    ($words:expr, $around:expr, $state:expr) => {
        assert_each_panics! { $words, $around;
            $state.set(Volume(1));
            $state.set_silently(Volume(1));
            $state.set_if_changed(Volume(1));
            $state.update(|volume| volume.0 += 1);
        }
    };
}

macro_rules! assert_each_change_panics {
    ($words:expr, $around:expr, $list:expr) => {
        assert_each_panics! { $words, $around;
            $list.push(Volume(1));
            $list.pop();
            $list.insert(0, Volume(1));
            $list.remove(0);
            $list.extend([Volume(1)]);
            $list.clear();
            $list.retain(|_| false);
            $list.set(0, Volume(1));
            $list.update(0, |_| ());
            $list.splice(.., []);
            $list.replace(Vec::new());
        }
    };
}

#[test]
fn a_bad_index() {
    macro_rules! check {
        ($list:expr) => {
            assert_each_panics! { "out of bounds", (|call: Box<dyn Fn() + '_>| call());
                $list.insert(1, 0);
                $list.remove(0);
                $list.set(0, 0);
                $list.update(0, |_| ());
                $list.splice(0..1, []);
            }
        };
    }
    let list = StateVec::<u8>::new();
    check!(list);
    check!(list.downgrade());
}

#[test]
fn a_set_inside_the_states_own_update() {
    let state = State::new(Volume(0));
    let in_update = |call: Box<dyn Fn() + '_>| state.update(|_| call());
    assert_each_set_panics!("panics::Volume", in_update, state);
    assert_each_set_panics!("panics::Volume", in_update, state.downgrade());
}

#[test]
fn a_change_inside_the_lists_own_update() {
    let list = StateVec::from(vec![Volume(0)]);
    let in_update = |call: Box<dyn Fn() + '_>| list.update(0, |_| call());
    assert_each_change_panics!("panics::Volume", in_update, list);
    assert_each_change_panics!("panics::Volume", in_update, list.downgrade());
}

#[test]
fn a_change_inside_a_computed_values_function() {
    /// Runs `check` inside a function, whose panics it catches itself.
    fn in_function(check: impl Fn() + Send + Sync + 'static) {
        let (has_run, runs) = std::sync::mpsc::channel();
        let _value = State::new(()).map(move |()| (check(), has_run.send(()).unwrap()));
        assert_eq!(runs.try_iter().count(), 1);
    }

    in_function(|| {
        let (state, list) = (State::new(Volume(0)), StateVec::from(vec![Volume(0)]));
        let _listeners = (state.record(), list.record());
        let now = |call: Box<dyn Fn() + '_>| call();
        let words = "panics::Volume` that has listeners";
        assert_each_set_panics!(words, now, state);
        assert_each_set_panics!(words, now, state.downgrade());
        assert_each_change_panics!(words, now, list);
        assert_each_change_panics!(words, now, list.downgrade());
    });
}

#[test]
fn a_cycle_names_the_values_type() {
    let (is_cyclic, slot) = (State::new(false), Ptr::new(OnceLock::<Computed<Volume>>::new()));
    let (flag, own) = (is_cyclic.reader(), Ptr::downgrade(&slot));
    let value = slot.get_or_init(|| {
        Computed::tracking(move |watch| match own.upgrade() {
            Some(own) if watch.get(&flag) => watch.get(own.get().unwrap()),
            _ => Volume(0),
        })
    });
    is_cyclic.set(true);
    panic_of(|| value.get()).says("a cycle").says("panics::Volume");
}

#[test]
fn a_runaway_names_the_type_of_what_kept_changing() {
    let state = State::new(Volume(0));
    let again = state.downgrade();
    state.connect(move |new, _| again.set(Volume(new.0 + 1)));
    panic_of(|| state.set(Volume(1))).says("runaway").says("panics::Volume");

    let list = StateVec::from(vec![Volume(0)]);
    let again = list.downgrade();
    list.connect(move |_, _, _| again.set(0, Volume(1)));
    panic_of(|| list.set(0, Volume(1))).says("runaway").says("panics::Volume");

    let emitter = Ptr::new(Emitter::<fn(&Volume)>::new());
    let again = Ptr::downgrade(&emitter);
    emitter.on_listener_count(move |_| _ = again.upgrade().unwrap().signal().connect(|_| ()));
    panic_of(|| emitter.signal().connect(|_| ())).says("runaway").says("panics::Volume");
}
