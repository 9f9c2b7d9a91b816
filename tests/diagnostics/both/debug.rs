//! `muted: true` in `Debug`.

use super::flavour::{Emitter, Inbox, State, StateVec, any};

#[test]
fn a_muted_signal_says_so_on_every_side() {
    let emitter = Emitter::<fn()>::new();
    let (weak, connection) = (emitter.downgrade(), emitter.signal().connect(|| ()));
    let (signal, scoped) = (emitter.signal(), emitter.scoped_signal());
    let texts = || format!("{emitter:?} {signal:?} {scoped:?} {weak:?}");
    let plain = "Emitter { listeners: 1 } Signal { listeners: 1 } Signal { listeners: 1 } \
                 WeakEmitter { owner_is_gone: false }";
    assert_eq!(texts(), plain);
    let muted = emitter.mute();
    assert_eq!(texts(), plain.replace(" }", ", muted: true }"));
    assert_eq!(format!("{connection:?}"), "Connection { connected: true }");
    drop(muted);
    let _muted = connection.mute();
    assert_eq!(texts(), plain);
}

#[test]
fn a_muted_connection_of_any_kind_says_so() {
    let (emitter, state, list) = (Emitter::<fn()>::new(), State::new(0), StateVec::<u8>::new());
    let inbox = Inbox::<()>::new();
    for connection in [
        emitter.signal().connect(|| ()),
        emitter.scoped_signal().connect(|| ()),
        emitter.signal().connect_queued(&inbox, |_| ()),
        any((emitter.signal(), state.signal())).connect(|| ()),
        state.connect_immediately(|_, _| ()),
        list.connect(|_, _, _| ()),
        list.connect_each(|_| ()),
    ] {
        assert_eq!(format!("{connection:?}"), "Connection { connected: true }");
        let (_muted, guard) = (connection.mute(), connection.guard());
        let text = "ConnectionGuard(Connection { connected: true, muted: true })";
        assert_eq!(format!("{guard:?}"), text);
        drop(guard);
        assert_eq!(format!("{connection:?}"), "Connection { connected: false }");
    }
}

declare! { (async on_saving()) #[derive(Default)] struct Editor {} }

#[test]
fn a_muted_async_entry_says_so() {
    let editor = Editor::default();
    let texts = || format!("{:?} {:?}", editor.emit().on_saving, editor.on_saving());
    let plain = "AsyncEmitter { listeners: 0 } AsyncSignal { listeners: 0 }";
    assert_eq!(texts(), plain);
    let _muted = editor.emit().on_saving.mute();
    assert_eq!(texts(), plain.replace(" }", ", muted: true }"));
}
