//! The path that emits take, which only their speed shows from outside.

use super::listener::Handler;
use super::locking::{List, path};
use super::primitives::Ptr;

struct Idle;

impl Handler<fn()> for Idle {
    fn call(&self, (): ()) -> Option<()> {
        Some(())
    }
}

fn list_with(listeners: usize) -> Ptr<List<fn()>> {
    let list = Ptr::new(List::new());
    (0..listeners).for_each(|_| drop(list.connect(|_| Idle)));
    list
}

fn path_after_emit(list: &List<fn()>) -> u32 {
    list.emit(());
    list.path()
}

#[test]
fn the_short_path_returns_once_the_scoped_listeners_have_left() {
    for (listeners, plain) in [(0, path::EMPTY), (1, path::ONE), (8, path::MANY)] {
        let list = list_with(listeners);
        let connections = [list.connect_scoped(|_| Idle), list.connect_lingering(Idle)];
        for connection in &connections {
            assert_eq!(path_after_emit(&list), path::SCOPED);
            connection.disconnect();
        }
        assert_eq!(path_after_emit(&list), plain);
    }
}

#[test]
fn the_short_path_returns_after_a_mute() {
    let list = list_with(1);
    assert_eq!(path_after_emit(&list), path::ONE);
    let mute = list.mute();
    assert_eq!(path_after_emit(&list), path::UNKNOWN);
    drop(mute);
    assert_eq!(path_after_emit(&list), path::ONE);
}
