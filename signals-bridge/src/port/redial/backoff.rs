//! How long to wait before the next attempt to connect.

use std::time::Duration;

#[derive(Debug)]
pub struct Backoff {
    pub first: Duration,
    pub longest: Duration,
    failures: u32,
    random: u64,
}

impl Backoff {
    pub fn new(seed: u64) -> Self {
        let (first, longest) = (Duration::from_millis(100), Duration::from_secs(5));
        Self { first, longest, failures: 0, random: seed }
    }

    /// The wait after an attempt whose connection worked for `lasted`. A short one counts as a
    /// failure, so that a server that accepts and then dies is not dialled ever faster.
    pub fn next_wait(&mut self, lasted: Duration) -> Duration {
        // Without a floor, a dial that fails at once would spin.
        let first = self.first.max(Duration::from_millis(1));
        let longest = self.longest.max(first);
        if lasted >= longest {
            self.failures = 0;
        }
        let half = first.saturating_mul(2u32.saturating_pow(self.failures)).min(longest) / 2;
        self.failures = self.failures.saturating_add(1);
        // Clients that lost the same server must not all come back at once.
        half + half.mul_f64(self.next_fraction())
    }

    /// From 0 up to 1, by a linear congruential generator, whose high bits are the good ones.
    fn next_fraction(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 32) as f64 / (1u64 << 32) as f64
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn assert_waits(backoff: &mut Backoff, lasted: u64, most: u64) {
        let wait = backoff.next_wait(Duration::from_millis(lasted));
        let most = Duration::from_millis(most);
        assert!((most / 2..=most).contains(&wait), "{wait:?} is not the upper half of {most:?}");
    }

    #[test]
    fn waits_double_up_to_the_cap_and_start_over_only_after_a_lasting_connection() {
        let backoff = &mut Backoff::new(7);
        for most in [100, 200, 400, 800, 1600, 3200].into_iter().chain([5000; 100]) {
            assert_waits(backoff, 0, most);
        }
        assert_waits(backoff, 4999, 5000);
        assert_waits(backoff, 5000, 100);
        assert_waits(backoff, 0, 200);
    }

    #[test]
    fn clients_spread_over_the_whole_range() {
        let waits = (0..1000).map(|seed| Backoff::new(seed).next_wait(Duration::ZERO).as_millis());
        assert_eq!(BTreeSet::from_iter(waits), BTreeSet::from_iter(50..100));
    }

    #[test]
    fn extreme_settings_neither_spin_nor_overflow() {
        for bound in [Duration::ZERO, Duration::MAX] {
            let mut backoff = Backoff { first: bound, longest: bound, ..Backoff::new(1) };
            assert!((0..100).all(|_| !backoff.next_wait(Duration::ZERO).is_zero()));
        }
    }
}
