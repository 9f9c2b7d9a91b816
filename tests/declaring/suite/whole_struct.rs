//! The options `changed`, `clone` and `assign`.

use signals_runtime::batch;

use super::flavour::{Signal, State};
use crate::support::Log;

declare! {
    #[signals(changed = "on_changed", clone, assign, on_saved(), area: u32 = |width, height| width * height)]
    #[derive(Debug, Default, PartialEq)]
    struct Window {
        signals: WindowSignals,
        title: String,
        #[signals(state)] width: State<u32>,
        #[signals(state)] height: State<u32>,
        #[cfg(not(test))] plain: Missing,
        #[cfg(not(test))] #[signals(state)] absent: State<Missing>,
    }
}

fn window(title: &str, width: u32, height: u32) -> Window {
    let (width, height) = (State::new(width), State::new(height));
    Window { signals: WindowSignals::new(), title: title.into(), width, height }
}

/// Logs each change. `on_changed` is connected first, so that its place is not that of connecting.
fn logged(window: &Window) -> Log {
    let log = Log::default();
    let write = log.writer();
    window.on_changed().connect(move || write("changed".into()));
    for (name, state) in [("width", window.width()), ("height", window.height())] {
        let write = log.writer();
        state.connect(move |new, _| write(format!("{name} {new}")));
    }
    log
}

#[test]
fn changed_fires_once_for_a_set_or_batch_after_the_fields_listeners() {
    let window = Window::default();
    let log = logged(&window);
    window.width.set(1);
    assert_eq!(log.take(), ["width 1", "changed"]);
    batch(|| {
        window.width.set(2);
        window.height.set(3);
    });
    assert_eq!(log.take(), ["width 2", "height 3", "changed"]);
    window.width.set(2);
    assert_eq!(log.take(), ["width 2", "changed"]);
}

#[test]
fn changed_ignores_what_tells_nobody() {
    let window = Window::default();
    let log = logged(&window);
    window.width.set_silently(1);
    window.width.set_if_changed(1);
    batch(|| window.emit().on_saved());
    assert!(log.take().is_empty());
    window.height.set(1);
    assert_eq!(log.take(), ["height 1", "changed"]);
}

#[test]
fn changed_lives_like_a_computed_entry() {
    let mut window = Window::default();
    let changes = window.on_changed().record();
    let old = std::mem::replace(&mut window.width, State::new(1));
    let connection = window.on_changed().connect(|| ());
    old.set(2);
    assert_eq!(changes.take().len(), 0);
    window.width.set(3);
    assert_eq!(changes.take().len(), 1);
    drop(window);
    assert!(!connection.is_connected());
}

#[test]
fn changed_alone_gives_the_struct_its_field() {
    declare! {
        #[signals(changed = "on_edited")]
        #[derive(Default)]
        struct Note<T: 'static> { signals: NoteSignals<T>, #[signals(state)] text: State<T> }
    }
    let note = Note::default();
    let edited: &Signal<fn()> = note.on_edited();
    let edits = edited.record();
    note.text.set('a');
    assert_eq!(edits.take(), [()]);
}

#[test]
fn a_clone_has_the_values_and_no_listeners() {
    let original = window("a", 2, 3);
    let (log, areas) = (logged(&original), original.area().record());
    original.on_saved().connect(|| ());
    let copy = original.clone();
    assert_eq!(copy, original);
    assert!(!copy.on_saved().has_listeners());
    copy.width.set(5);
    assert_eq!((copy.area().get(), original.area().get()), (15, 6));
    assert_eq!((log.take(), areas.take()), (vec![], vec![]));
}

#[test]
fn assign_moves_plain_fields_and_sets_the_states_that_differ_in_one_batch() {
    let mut target = window("a", 2, 3);
    let (log, areas) = (logged(&target), target.area().record());
    let saves = target.on_saved().record();
    target.assign(window("b", 4, 5));
    assert_eq!(target, window("b", 4, 5));
    assert_eq!(log.take(), ["width 4", "height 5", "changed"]);
    assert_eq!(areas.take(), [20]);

    target.assign(window("c", 4, 6));
    assert_eq!(log.take(), ["height 6", "changed"]);
    target.assign(window("d", 4, 6));
    assert_eq!((log.take(), &*target.title), (vec![], "d"));
    target.emit().on_saved();
    assert_eq!(saves.take(), [()]);
}

#[test]
fn assign_runs_a_structs_drop_on_the_plain_fields_that_it_replaced() {
    declare! {
        #[signals(assign)]
        struct File { name: char, on_drop: Box<dyn Fn(String)>, #[signals(state)] size: State<u8> }
    }
    impl Drop for File {
        fn drop(&mut self) {
            (self.on_drop)(self.name.into());
        }
    }
    let log = Log::default();
    let file = |name, size| File { name, on_drop: Box::new(log.writer()), size: State::new(size) };
    let mut target = file('a', 1);
    target.assign(file('b', 2));
    assert_eq!((target.name, target.size().get()), ('b', 2));
    assert_eq!(log.take(), ["a"]);
}

#[test]
fn clone_and_assign_ask_of_a_parameter_only_what_they_need() {
    #[derive(Debug, PartialEq)]
    struct Unique(u8);
    declare! {
        #[signals(clone, assign)]
        struct Slot<T, U> { #[signals(state)] value: State<T>, shared: std::rc::Rc<U> }
    }
    assert!(implements!(Slot<u8, Unique>: Clone));
    assert!(!implements!(Slot<Unique, u8>: Clone));

    let slot = |value| Slot { value: State::new(Unique(value)), shared: value.into() };
    let mut target: Slot<Unique, u8> = slot(1);
    target.assign(slot(2));
    assert_eq!((target.value().with(|value| value.0), *target.shared), (2, 2));
}

#[test]
fn the_options_names_stay_legal_for_entries() {
    declare! {
        #[signals(call(u32), assign(u32), changed())]
        #[derive(Default)]
        struct Phone { signals: PhoneSignals }
    }
    let phone = Phone::default();
    let heard = (phone.call().record(), phone.assign().record(), phone.changed().record());
    phone.emit().call(1);
    phone.emit().assign(2);
    phone.emit().changed();
    assert_eq!((heard.0.take(), heard.1.take(), heard.2.take()), (vec![1], vec![2], vec![()]));
}
