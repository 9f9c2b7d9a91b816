//! What only the derive does: finding the user's field.

use serde::{Deserialize, Serialize};
// With the attribute in scope too, as its name is also that of the derive's list.
#[allow(unused_imports)]
use signals_runtime::{Signals, signals};

#[test]
fn the_field_may_have_any_name_or_position() {
    #[derive(Default, Signals)]
    #[signals(on_pushed(T))]
    struct Stack<T>(Vec<T>, StackSignals<T>);

    #[derive(Signals)]
    #[signals(sync, on_tuned(u32))]
    #[derive(Default)]
    struct Radio {
        events: RadioSignals,
        signals: u32,
    }

    let (stack, radio) = (Stack::default(), Radio::default());
    let (pushes, tunings) = (stack.on_pushed().record(), radio.on_tuned().record());
    stack.emit().on_pushed(stack.0.len());
    stack.1.on_pushed.emit(&1);
    radio.emit().on_tuned(radio.signals);
    radio.events.on_tuned.emit(&1);
    assert_eq!((pushes.take(), tunings.take()), (vec![0, 1], vec![0, 1]));
}

#[test]
fn it_works_in_any_order_with_other_derives_and_its_lists() {
    #[derive(Clone, Default, Signals)]
    #[signals(on_first())]
    #[derive(Debug, PartialEq)]
    #[signals(on_second())]
    struct Source(SourceSignals);

    let source = Source::default();
    let (firsts, seconds) = (source.on_first().record(), source.on_second().record());
    source.emit().on_first();
    source.clone().emit().on_second();
    assert_eq!((firsts.take(), seconds.take()), (vec![()], vec![]));
    assert_eq!(source, Source::default());
}

#[test]
fn the_user_tells_serde_to_skip_the_field() {
    #[derive(Serialize, Deserialize, Signals)]
    #[signals(on_changed())]
    struct Level {
        value: u8,
        #[serde(skip)]
        signals: LevelSignals,
    }

    let level: Level = serde_json::from_str(r#"{"value":1}"#).unwrap();
    assert_eq!(serde_json::to_string(&level).unwrap(), r#"{"value":1}"#);
    assert!(!level.on_changed().has_listeners());
}

#[test]
fn a_tuple_struct_is_cloned_and_assigned() {
    #[derive(Signals)]
    #[signals(clone, assign, on_used())]
    struct Tagged(u8, TaggedSignals, char);

    let mut tagged = Tagged(1, TaggedSignals::new(), 'a');
    tagged.on_used().connect(|| ());
    let copy = tagged.clone();
    tagged.assign(Tagged(2, TaggedSignals::new(), 'b'));
    assert_eq!((copy.0, copy.2, copy.on_used().has_listeners()), (1, 'a', false));
    assert_eq!((tagged.0, tagged.2, tagged.on_used().has_listeners()), (2, 'b', true));
}
