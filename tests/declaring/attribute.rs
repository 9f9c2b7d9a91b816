//! What only the attribute does: adding the field.

use serde::{Deserialize, Serialize};
use signals_runtime::{self as runtime, State, signals, sync};

#[test]
fn the_field_can_be_renamed_and_is_the_owners() {
    mod radio {
        #[signals_runtime::signals(field = "events", owner = "pub(super)", on_tuned(u32))]
        #[derive(Default)]
        pub struct Radio {
            pub signals: u32,
        }
    }
    let radio = radio::Radio { signals: 7, events: radio::RadioSignals::new() };
    let tunings = radio.on_tuned().record();
    radio.events.on_tuned.emit(&radio.signals);
    assert_eq!(tunings.take(), [7]);
}

#[test]
fn lists_add_up_on_both_sides_of_a_derive() {
    #[signals(on_first())]
    #[derive(Default)]
    #[signals_runtime::signals(sync)]
    #[signals(on_second(u8))]
    struct Source {}

    let source = Source::default();
    let (firsts, seconds) = (source.on_first().record(), source.on_second().record());
    let handle = source.emitter();
    std::thread::spawn(move || handle.on_second(2)).join().unwrap();
    source.emit().on_first();
    assert_eq!((firsts.take(), seconds.take()), (vec![()], vec![2]));
}

#[test]
fn a_struct_with_sync_signals_can_be_a_static() {
    #[signals(sync, on_logged(&str))]
    struct Logger {}
    static LOGGER: Logger = Logger { signals: LoggerSignals::new() };

    let lines = LOGGER.on_logged().record();
    std::thread::spawn(|| LOGGER.emit().on_logged("a")).join().unwrap();
    assert_eq!(lines.take(), ["a"]);
}

#[test]
fn a_macro_passes_its_own_crate_unquoted() {
    macro_rules! widget {
        ($name:ident) => {
            #[signals(crate = $crate::attribute::runtime, on_pressed())]
            #[derive(Default)]
            struct $name {}
        };
    }
    widget!(Button);
    assert!(!Button::default().on_pressed().has_listeners());
}

#[test]
fn a_derive_compares_under_any_name() {
    use PartialEq as Same;

    #[signals(on_changed())]
    #[derive(Default, Same)]
    struct Renamed {}

    #[signals(on_changed())]
    #[derive(Default)]
    #[core::prelude::v1::derive(PartialEq)]
    struct Qualified {}

    assert!(Renamed::default() == Renamed::default());
    assert!(Qualified::default() == Qualified::default());
}

#[test]
fn the_generated_impls_do_not_depend_on_other_attributes() {
    #[signals(on_changed())]
    #[derive(Default)]
    struct Plain {}

    #[signals(on_changed())]
    #[derive(Default)]
    #[repr(C)]
    struct Fixed {}

    assert!(implements!(PlainSignals: Ord + std::hash::Hash));
    assert!(implements!(FixedSignals: Ord + std::hash::Hash));
    assert!(Plain::default().signals == PlainSignals::new());
    assert!(Fixed::default().signals == FixedSignals::new());
}

#[test]
fn serde_sees_the_data_as_it_was_without_signals() {
    /// Not `Default`.
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Id(u8);

    #[signals(on_changed(T))]
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Record<T> {
        id: T,
        #[signals(state)]
        level: State<u8>,
    }

    let record = Record { id: Id(1), level: State::new(2), signals: Default::default() };
    let json = r#"{"id":1,"level":2}"#;
    assert_eq!(serde_json::to_string(&record).unwrap(), json);
    assert_eq!(serde_json::from_str::<Record<Id>>(json).unwrap(), record);
    assert_eq!(serde_json::from_str::<Record<Id>>("[1, 2]").unwrap(), record);
}

#[test]
fn serde_skips_the_field_under_the_derives_own_condition() {
    #[signals(sync, on_changed())]
    #[cfg_attr(test, derive(serde::Serialize))]
    #[derive(Default)]
    struct With {
        #[signals(state)]
        level: sync::State<u8>,
    }

    #[cfg_attr(not(test), derive(Serialize))]
    #[signals(on_changed())]
    #[cfg_attr(not(test), derive(Deserialize), serde(default))]
    struct Without {}

    assert_eq!(serde_json::to_string(&With::default()).unwrap(), r#"{"level":0}"#);
    assert!(!implements!(Without: Serialize));
}

#[test]
fn a_transparent_struct_stays_transparent_under_a_renamed_derive() {
    use Serialize as Save;

    #[signals(on_changed())]
    #[derive(Default, Save)]
    #[serde(transparent)]
    struct Level {
        value: u8,
    }

    assert_eq!(serde_json::to_string(&Level::default()).unwrap(), "0");
}

#[test]
fn signals_and_their_states_can_be_behind_one_condition() {
    #[cfg_attr(test, signals_runtime::signals(on_ping()))]
    #[derive(Default)]
    struct Player {
        #[cfg_attr(test, signals(state))]
        volume: State<u8>,
    }

    let player = Player::default();
    player.volume.set(3);
    assert_eq!(player.volume().get(), 3);
}

#[test]
fn another_crates_derive_may_be_named_like_serdes() {
    mod rkyv {
        pub use Clone as Serialize;
    }
    mod other {
        pub use {Debug as Serialize, Default as Deserialize};
    }
    use other::Deserialize;

    #[signals(on_saved())]
    #[derive(Default, rkyv::Serialize)]
    struct Archived {}

    #[signals(on_saved())]
    #[derive(other::Serialize, Deserialize)]
    struct Printed {}

    assert!(!Archived::default().clone().on_saved().has_listeners());
    assert_eq!(format!("{:?}", Printed::default()), "Printed { signals: PrintedSignals { .. } }");
}

#[test]
fn serde_is_recognised_through_a_facade() {
    mod facade {
        pub use serde::Serialize;
    }

    #[signals(on_saved())]
    #[derive(Default, facade::Serialize)]
    struct Document {}

    assert_eq!(serde_json::to_string(&Document::default()).unwrap(), "{}");
}

#[test]
fn a_field_that_the_user_wrote_is_used_as_it_stands() {
    #[signals(field = "events", on_pushed(T))]
    #[derive(Default, Serialize)]
    struct Stack<T> {
        #[serde(rename = "listeners", serialize_with = "count")]
        events: StackSignals<T>,
        items: Vec<T>,
    }

    fn count<T, S: serde::Serializer>(events: &StackSignals<T>, to: S) -> Result<S::Ok, S::Error> {
        events.on_pushed.signal().listener_count().serialize(to)
    }

    let stack = Stack { events: StackSignals::new(), items: vec![7_u8] };
    let pushes = stack.on_pushed().record();
    stack.emit().on_pushed(1);
    assert_eq!(pushes.take(), [1]);
    assert_eq!(serde_json::to_string(&stack).unwrap(), r#"{"listeners":1,"items":[7]}"#);
}

#[test]
fn computed_entries_and_changed_leave_the_serde_form_alone() {
    #[signals(changed = "on_changed", double: u8 = |level| level * 2)]
    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Gauge {
        #[signals(state)]
        level: State<u8>,
    }

    let gauge: Gauge = serde_json::from_str(r#"{"level":2}"#).unwrap();
    assert_eq!(gauge.double().get(), 4);
    assert_eq!(serde_json::to_string(&gauge).unwrap(), r#"{"level":2}"#);
}

#[test]
fn a_sync_struct_with_computed_entries_is_shared_between_threads() {
    #[signals(sync, changed = "on_changed", double: u8 = |level| level * 2)]
    #[derive(Default)]
    struct Gauge {
        #[signals(state)]
        level: sync::State<u8>,
    }

    let gauge = Gauge::default();
    let (doubles, changes) = (gauge.double().record(), gauge.on_changed().record());
    std::thread::scope(|scope| drop(scope.spawn(|| gauge.level.set(2))));
    assert_eq!((doubles.take(), changes.take()), (vec![4], vec![()]));
}
