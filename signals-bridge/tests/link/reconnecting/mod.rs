//! Links whose port is a `Redial`.

mod by_hand;
mod services;
mod sockets;

use std::time::Duration;

use signals_runtime::{
    signals,
    sync::{State, StateVec},
};

#[signals(sync, remote, chimed(u32))]
#[derive(Default)]
struct Clock {
    #[signals(state)]
    hour: State<u8>,
    #[signals(state)]
    minute: State<u8>,
    #[signals(state)]
    alarms: StateVec<u8>,
}

const QUICK: Duration = Duration::from_millis(2);
const GAP: &str = "lost some frames on the way";
