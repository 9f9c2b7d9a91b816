//! What a connection does on every kind of listener.

use super::flavour::{Connection, Emitter, Inbox, any};

#[test]
fn a_default_connection_was_never_connected() {
    let connection = Connection::default();
    let _muted = connection.mute();
    connection.disconnect();
    assert!(!connection.is_connected() && !connection.is_muted());
}

#[test]
fn is_muted_tells_of_the_listeners_own_mutes() {
    let (emitter, inbox) = (Emitter::<fn()>::new(), Inbox::<()>::new());
    let connections = [
        emitter.signal().connect(|| ()),
        emitter.scoped_signal().connect(|| ()),
        emitter.signal().connect_queued(&inbox, |()| ()),
        any((emitter.signal(),)).connect(|| ()),
    ];
    let _whole_signal = emitter.mute();
    for connection in connections {
        assert!(!connection.is_muted());
        let (first, second) = (connection.mute(), connection.mute());
        drop(first);
        assert!(connection.is_muted());
        drop(second);
        assert!(!connection.is_muted());
        let _outlasting = connection.mute();
        connection.disconnect();
        assert!(!connection.is_muted());
    }
}

#[test]
fn a_released_guard_leaves_its_listener() {
    let emitter = Emitter::<fn() -> u8>::new();
    let connection = emitter.signal().connect(|| 1).guard().release();
    assert_eq!(emitter.collect(), [1]);
    connection.disconnect();
    assert!(emitter.collect().is_empty());
}
