//! `emitter()`, the weak handle that can only emit.

use std::ops::ControlFlow;
use std::sync::Arc;

use widgets::Button;

mod widgets {
    use std::ops::ControlFlow;

    declare! {
        #[signals(on_pressed(u32), on_key(char) -> ControlFlow<u8>, on_validate(&str) -> bool)]
        #[signals(pub(self) on_tick(), #[cfg(not(test))] on_absent())]
        #[derive(Default)]
        pub struct Button { signals: ButtonSignals }
    }

    impl Button {
        pub fn handle(&self) -> ButtonEmitter {
            self.emitter()
        }

        pub fn ticks(&self) -> super::super::flavour::Recorder<()> {
            self.on_tick().record()
        }
    }
}

#[test]
fn whoever_is_handed_it_can_emit_every_signal() {
    let button = Button::default();
    let handle = button.handle().clone();
    let (presses, ticks) = (button.on_pressed().record(), button.ticks());
    button.on_key().connect(|_| ControlFlow::Break(1));
    button.on_validate().connect(str::is_empty);

    handle.on_pressed(3);
    handle.on_tick();
    assert_eq!((presses.take(), ticks.take()), (vec![3], vec![()]));
    assert_eq!(handle.on_key('a'), ControlFlow::Break(1));
    assert_eq!(handle.on_validate(""), [true]);
}

#[test]
fn it_follows_the_owner_through_a_move() {
    let button = Button::default();
    let handle = button.handle();
    let moved = Box::new(button);
    let presses = moved.on_pressed().record();
    handle.on_pressed(1);
    assert_eq!(presses.take(), [1]);
}

#[test]
fn it_keeps_nothing_alive() {
    let (button, captured) = (Button::default(), Arc::new(()));
    let (handle, copy) = (button.handle(), Arc::clone(&captured));
    button.on_key().connect(|_| ControlFlow::Break(1));
    button.on_validate().connect(move |_| Arc::strong_count(&copy) > 0);
    assert!(!handle.owner_is_gone());

    drop(button);
    assert!(handle.owner_is_gone());
    assert_eq!(Arc::strong_count(&captured), 1);
    assert_eq!(handle.on_key('a'), ControlFlow::Continue(()));
    assert!(handle.on_validate("").is_empty());
}
