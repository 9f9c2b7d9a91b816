//! Declarations in unusual places.

use std::fmt::Debug;
use std::ops::ControlFlow;

use super::flavour::{Emitter, Reflect, State};
use crate::support::Log;

#[test]
fn a_macro_may_write_the_struct_and_its_entries() {
    macro_rules! widget {
        ($name:ident $signals:ident $option:meta: $(
            $(#[$meta:meta])* $vis:vis $entry:ident($($arg:ident: $ty:ty),*) -> $reply:ty;
        )*) => {
            declare! {
                #[signals($option, $($(#[$meta])* $vis $entry($($arg: $ty),*) -> $reply),*)]
                #[derive(Default)]
                struct $name { signals: $signals }
            }
        };
    }
    widget! { Field FieldSignals owner = "pub(crate)":
        /// Documented.
        pub(crate) on_typed(text: &str, out: &mut String) -> ();
        on_key(owner: &Self) -> ControlFlow<u8>;
        #[cfg(not(test))] on_absent(value: Missing) -> ();
    }
    let (field, mut out) = (Field::default(), String::new());
    field.on_typed().connect(|text, out| out.push_str(text));
    field.on_key().connect(|_: &Field| ControlFlow::Break(1));
    let (): () = field.emit().on_typed("a", &mut out);
    assert_eq!((out.as_str(), field.emit().on_key(&field)), ("a", ControlFlow::Break(1)));
}

#[allow(dead_code, non_camel_case_types, unused_macros)]
#[no_implicit_prelude]
mod shadowed {
    use ::signals_runtime;

    use super::super::flavour::State;

    mod core {}
    mod std {}
    pub struct Option;
    pub struct Vec;
    struct Result;
    struct Some;
    struct None;
    struct bool;
    struct str;
    trait Default {}
    trait Clone {}
    macro_rules! concat {
        () => {};
    }

    declare! {
        #[signals(reflect, on_count(u8) -> u8, pub(crate) on_own(Option, &mut Vec))]
        #[signals(default(), eq(), cmp(), hash(), fmt())]
        #[derive(::core::default::Default, ::core::clone::Clone, ::core::cmp::PartialEq)]
        pub struct Source { signals: SourceSignals }
    }

    declare! {
        #[signals(remote, reflect, on_line(&::core::primitive::str), on_poll() -> u8)]
        #[signals(on_close(u8) -> ::core::ops::ControlFlow<u8>)]
        pub struct Job { signals: JobSignals, #[signals(state)] level: State<u8> }
    }

    pub fn count(source: &Source) -> ::std::vec::Vec<u8> {
        source.emit().on_count(1)
    }
}

#[test]
fn the_users_own_names_do_not_interfere() {
    let source: shadowed::Source = Default::default();
    source.on_count().connect(|count| count + 1);
    assert_eq!(shadowed::count(&source), [2]);
    assert!(shadowed::count(&source.clone()).is_empty());
}

/// Items that would turn a binding into a pattern, and a trait that would take a method call.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, clippy::wrong_self_convention)]
mod crowded {
    use super::{ControlFlow, State};

    macro_rules! constants {
        ($($name:ident)*) => { $(const $name: usize = 2;)* };
    }
    constants!(f name observer arg0 arg1 call frame states exporter connections sender state);
    static listener: u8 = 0;
    struct link;

    macro_rules! methods {
        ($($name:ident)*) => { trait Greedy: Sized { $(fn $name(self) {})* } };
    }
    methods!(add break_value breaking clone collect connect current emit emit_until finish from
        has_listeners keep level name read read_all read_break reply replying scoped_signal send set
        set_has_listeners shape signal state take with write);
    impl<T> Greedy for T {}

    declare! {
        #[signals(remote, reflect, on_moved(u8, &str), on_poll(u8) -> u8)]
        #[signals(on_close() -> ControlFlow<u8>)]
        #[derive(Default)]
        pub struct Job { signals: JobSignals, #[signals(state)] level: State<u8> }
    }

    declare! {
        #[signals(reflect, owner = "pub(super)", on_data([u8; arg0], [u8; name]))]
        #[derive(Default)]
        pub struct Packet { signals: PacketSignals }
    }

    pub fn move_to(job: &Job, place: u8) {
        Job::emit(job).on_moved(place, "a");
    }
}

#[test]
fn the_users_items_capture_no_binding_and_no_call() {
    let (job, log) = (crowded::Job::default(), Log::default());
    let write = log.writer();
    job.connect_by_name("on_moved", move |arguments| write(format!("{arguments:?}"))).unwrap();
    crowded::move_to(&job, 1);
    assert_eq!(log.take(), [r#"[1, "a"]"#]);

    let packet = crowded::Packet::default();
    let data = packet.on_data().record();
    packet.emit().on_data([1, 2], [3, 4]);
    assert_eq!(data.take(), [([1, 2], [3, 4])]);
}

#[test]
fn a_type_fragment_may_follow_a_reference() {
    macro_rules! widget {
        ($object:ty, $bounded:ty) => {
            declare! {
                #[signals(reflect, on_shown(&$object), on_edit(&mut $object, Option<&$object>))]
                #[signals(on_kept(&$bounded), on_raw(*const $bounded) -> Option<&'static $object>)]
                #[derive(Default)]
                struct Widget<T> where T: Into<&'static $object> {
                    signals: WidgetSignals<T>,
                    last: Option<(T, &'static $object)>,
                    #[signals(state)] shown: State<Option<&'static $bounded>>
                }
            }
            type Shape = signals_runtime::shape!(fn(&$object, &$bounded));
        };
    }
    widget!(dyn Debug + Send, dyn Debug + Sync + 'static);

    let widget = Widget::<&(dyn Debug + Send)> {
        signals: WidgetSignals::new(),
        last: None,
        shown: State::new(None),
    };
    let log = Log::default();
    let write = log.writer();
    widget.on_shown().connect(move |shown| write(format!("{shown:?}")));
    widget.emit().on_shown(&1);
    let (emitter, write) = (Emitter::<Shape>::new(), log.writer());
    emitter.signal().connect(move |first, second| write(format!("{first:?} {second:?}")));
    emitter.emit(&2, &3);
    assert_eq!(log.take(), ["1", "2 3"]);
    assert_eq!(Reflect::signals(&widget)[0].args, ["&(dyn Debug + Send)"]);
    assert!(widget.last.is_none());
}

#[test]
fn an_expression_fragment_keeps_its_precedence() {
    macro_rules! packet {
        ($length:expr) => {
            declare! {
                #[signals(on_data([u8; $length * 2]))]
                #[derive(Default)]
                struct Packet { signals: PacketSignals, bytes: [u8; $length * 2] }
            }
        };
    }
    packet!(1 + 1);
    let packet = Packet::default();
    let data = packet.on_data().record();
    packet.emit().on_data(packet.bytes);
    assert_eq!(data.take(), [[0; 4]]);
}
