//! Debounced and throttled listeners, on a clock that the tests move.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::flavour::{self, Connection, Inbox};
use super::{Numbers, drained, feeding, wakes_of};

mod calls;
mod clock;
mod model;
mod waking;

type Seen = Inbox<Vec<u32>>;

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[derive(Clone, Default)]
struct Time(Arc<Mutex<Duration>>);

impl Time {
    fn with_inbox<App>() -> (Self, Inbox<App>) {
        let time = Self::default();
        let clock = time.clone();
        (time, Inbox::with_clock(move || clock.now()))
    }

    fn now(&self) -> Duration {
        *self.0.lock().unwrap()
    }

    fn set(&self, millis: u64) {
        *self.0.lock().unwrap() = ms(millis);
    }
}

fn debounced(inbox: &Seen, wait: u64) -> (Numbers, Connection) {
    let emitter = Numbers::new();
    let connection = emitter.signal().connect_debounced(inbox, ms(wait), |seen, n| seen.push(n));
    (emitter, connection)
}

fn throttled(inbox: &Seen, period: u64) -> (Numbers, Connection) {
    let emitter = Numbers::new();
    let connection = emitter.signal().connect_throttled(inbox, ms(period), |seen, n| seen.push(n));
    (emitter, connection)
}

fn flushed<T>(inbox: &Inbox<Vec<T>>) -> Vec<T> {
    let mut seen = Vec::new();
    assert_eq!(inbox.flush(&mut seen), seen.len());
    seen
}
