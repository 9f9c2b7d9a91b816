//! Fields marked `#[signals(state)]`.

use widgets::Slider;

use super::flavour::{self, State, StateSignal};

mod widgets {
    use super::State;

    declare! {
        #[signals(on_released())]
        pub struct Slider { signals: SliderSignals, #[signals(state)] volume: State<f32> }
    }

    impl Slider {
        pub fn new(volume: f32) -> Self {
            Self { signals: Default::default(), volume: State::new(volume) }
        }

        pub fn drag(&self, volume: f32) {
            self.volume.set(volume);
            self.emit().on_released();
        }
    }
}

#[test]
fn observers_read_and_hear_what_the_owner_sets() {
    let slider = Slider::new(0.5);
    let volume: &StateSignal<f32> = slider.volume();
    let (changes, releases) = (volume.record(), slider.on_released().record());
    assert_eq!(volume.get(), 0.5);
    slider.drag(0.75);
    assert_eq!((volume.get(), changes.take()), (0.75, vec![0.75]));
    assert_eq!(releases.take(), [()]);
}

#[test]
fn states_alone_need_no_field() {
    declare! {
        struct Counter<T: 'static> {
            #[signals(state)] r#loop: flavour::State<T>,
            #[cfg(not(test))] #[signals(state)] absent: State<Missing>,
        }
    }
    let counter = Counter { r#loop: State::new(1) };
    counter.r#loop.set(2);
    assert_eq!(counter.r#loop().get(), 2);
    assert_eq!(size_of_val(&counter), size_of::<State<i32>>());
}

#[test]
fn the_state_type_may_be_imported_under_a_longer_name() {
    use State as SharedState;
    declare! {
        #[derive(Debug, Default, PartialEq, Eq)]
        struct Counter { #[signals(state)] count: SharedState<u8> }
    }
    let counter = Counter::default();
    assert_eq!(counter, Counter::default());
    counter.count.set(1);
    assert_eq!(counter.count().get(), 1);
    assert_ne!(counter, Counter::default());
}

#[test]
fn cfg_attr_may_mark_a_state() {
    declare! {
        #[signals(reflect, on_ping())]
        #[derive(Default)]
        struct Player {
            signals: PlayerSignals,
            #[cfg_attr(test, doc = "How loud.", signals(state))]
            volume: State<u8>,
            #[cfg_attr(not(any(not(test))), cfg_attr(test, signals(state)))]
            speed: State<u8>,
            // Not marked, so no rule of a state holds for it.
            #[cfg_attr(not(test), signals(state))]
            pub on_ping: u8
        }
    }
    let player = Player::default();
    let (volumes, speeds) = (player.volume().record(), player.speed().record());
    player.volume.set(1);
    player.speed.set(player.on_ping + 2);
    assert_eq!((volumes.take(), speeds.take()), (vec![1], vec![2]));
    let listed =
        super::flavour::Reflect::signals(&player).iter().map(|info| (info.name, info.docs));
    assert!(listed.eq([("on_ping", ""), ("volume", "How loud."), ("speed", "")]));
}
