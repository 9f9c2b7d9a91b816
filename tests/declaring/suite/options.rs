//! The options that name or hide things, and who counts as the owner.

#[test]
fn modules_inside_the_declaring_one_are_owners() {
    mod widgets {
        declare! {
            #[signals(on_pressed(u32))]
            #[derive(Default)]
            pub struct Button { signals: ButtonSignals }
        }

        pub mod input {
            pub fn press(button: &super::Button) {
                button.emit().on_pressed(1);
                button.signals.on_pressed.emit(&2);
            }
        }
    }
    let button = widgets::Button::default();
    let presses = button.on_pressed().record();
    widgets::input::press(&button);
    assert_eq!(presses.take(), [1, 2]);
}

mod widgets {
    use super::super::flavour::State;

    declare! {
        #[signals(owner = "pub(super)", on_pressed(u32))]
        #[derive(Default)]
        pub struct Button { signals: ButtonSignals, #[signals(state)] pub(super) level: State<u8> }
    }
}

#[test]
fn owner_widens_who_may_emit() {
    let button = widgets::Button::default();
    let (presses, levels) = (button.on_pressed().record(), button.level().record());
    button.emit().on_pressed(1);
    button.emitter().on_pressed(2);
    button.emit().on_pressed.emit(&3);
    button.level.set(4);
    assert_eq!((presses.take(), levels.take()), (vec![1, 2, 3], vec![4]));
}

#[test]
fn crate_names_a_reexport() {
    mod facade {
        pub use signals_runtime as runtime;
    }
    declare! {
        #[signals(crate = "facade::runtime", reflect, on_paint(&mut String, char))]
        #[derive(Default)]
        struct View { signals: ViewSignals }
    }
    let (view, mut canvas) = (View::default(), String::new());
    view.on_paint().connect(|canvas, pixel| canvas.push(*pixel));
    view.emit().on_paint(&mut canvas, '#');
    assert_eq!(canvas, "#");
}

#[test]
fn the_signals_the_emitter_and_the_mirror_can_be_renamed() {
    struct ParticleSignals;
    struct ParticleEmitter;
    struct ParticleMirror;
    let _ = (ParticleSignals, ParticleEmitter, ParticleMirror);

    declare! {
        #[signals(remote, on_expired(u8), on_poll() -> u8)]
        #[signals(signals_type = "Events", emitter_type = "Handle")]
        #[signals(mirror_type = "Far")]
        #[derive(Default)]
        struct Particle { signals: Events }
    }
    let particle = Particle { signals: Events::new() };
    let (handle, expiries): (Handle, _) = (particle.emitter(), particle.on_expired().record());
    handle.on_expired(1);
    assert_eq!(expiries.take(), [1]);
    assert_eq!(format!("{handle:?}"), "Handle { .. }");
    assert!(implements!(Far: signals_bridge::Mirror));
    let _: fn(&Particle, &signals_bridge::LinkHandle) -> ParticleRequests = Particle::ask;
}

#[test]
fn private_helpers_leave_their_names_free_and_the_accessors_public() {
    mod widgets {
        declare! {
            #[signals(helpers = "pub(self)", on_pressed(u32))]
            #[derive(Default)]
            pub struct Button { signals: ButtonSignals }
        }

        pub fn press(button: &Button) {
            button.emitter().on_pressed(1);
        }
    }
    mod others {
        pub struct ButtonSignals {}
        pub struct ButtonEmitter {}
    }
    // These names would be ambiguous if `widgets` showed its own.
    use {others::*, widgets::*};
    let _ = (ButtonSignals {}, ButtonEmitter {});

    let button = Button::default();
    let presses = button.on_pressed().record();
    press(&button);
    assert_eq!(presses.take(), [1]);
}
