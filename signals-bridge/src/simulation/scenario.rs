//! What a seed decides: the wire, the traffic, the listener's speed, and whether the wire breaks.

use std::time::Duration;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::wire::{BETWEEN_PAUSES, Break, Conditions};
use crate::Limits;

#[derive(Clone, Copy, Debug)]
pub enum Protocol {
    Link,
    Channel,
}

/// What is sent: its place in the sequence, and text to give it a size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item(pub usize, pub String);

#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    pub protocol: Protocol,
    pub seed: u64,
    pub wire: Conditions,
    pub items: usize,
    pub item_bytes: usize,
    /// The size of the item in the middle.
    pub large_item_bytes: usize,
    /// How long the sender waits before each item.
    pub interval: Duration,
    /// How long the receiver's listener takes for each item.
    pub listener_time: Duration,
    /// When and how the wire breaks. It never does during the handshake.
    pub cut: Option<(Duration, Break)>,
}

impl Scenario {
    pub fn new(protocol: Protocol, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let wire = Conditions {
            bytes_per_second: pick(rng, [500, 2_000, 20_000, 1_000_000]),
            capacity: pick(rng, [64, 4096, 65_536, 1 << 20]),
            longest_pause: Duration::from_secs(pick(rng, [0, 1, 4])),
        };
        // Each row has the items, their size, the interval and the listener's time in milliseconds.
        let (items, item_bytes, interval, listener_time) = pick(
            rng,
            [
                (20, 10, 0, 0),
                (5, 10, 70_000, 0),
                (100, 10, 2_000, 1),
                (300, 300, 0, 0),
                (600, 200, 0, 150),
                (600, 0, 0, 400),
                (30, 100, 0, 5_000),
            ],
        );
        let mut scenario = Self {
            protocol,
            seed,
            wire,
            items,
            item_bytes,
            large_item_bytes: pick(rng, [0, 0, 30_000, 150_000]),
            interval: Duration::from_millis(interval),
            listener_time: Duration::from_millis(listener_time),
            cut: None,
        };
        if rng.bool() {
            let when = Self::START + scenario.expected_time().mul_f64(rng.f64());
            scenario.cut =
                Some((when, pick(rng, [Break::Silence, Break::Silence, Break::Reset, Break::End])));
        }
        scenario
    }

    /// When the sender begins. Until then the wire neither pauses nor breaks.
    pub const START: Duration = BETWEEN_PAUSES;

    pub fn limits(&self) -> Limits {
        // This limit ends even a peer that makes progress, by design.
        Limits { linger_timeout: self.time_limit(), ..Limits::default() }
    }

    pub fn item(&self, index: usize) -> Item {
        let bytes = if index == self.items / 2 { self.large_item_bytes } else { self.item_bytes };
        // The wire may split a character of several bytes.
        Item(index, "\u{20ac}".repeat(bytes / 3))
    }

    /// A run that lasts this long hangs.
    pub fn time_limit(&self) -> Duration {
        self.expected_time() * 10 + Duration::from_secs(600)
    }

    fn expected_time(&self) -> Duration {
        let bytes = self.items * (self.item_bytes + 50) + self.large_item_bytes;
        let travel = Duration::from_secs_f64(bytes as f64 / self.wire.bytes_per_second as f64);
        travel.max(self.interval.max(self.listener_time) * self.items as u32)
    }
}

fn pick<T: Copy, const N: usize>(rng: &mut Rng, choices: [T; N]) -> T {
    choices[rng.u32(..N as u32) as usize]
}
