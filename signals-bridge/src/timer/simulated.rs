//! A clock for unit tests that moves only when told to. A thread that has not called [`install`]
//! keeps the system's clock.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    pin::Pin,
    task::{Context, Poll, Waker},
    time::Duration,
};

/// A deadline, and a number that tells equal deadlines apart.
type Key = (Duration, u64);

#[derive(Default)]
struct Clock {
    now: Duration,
    delays_made: u64,
    waiting: BTreeMap<Key, Waker>,
}

thread_local! {
    static CLOCK: RefCell<Option<Clock>> = const { RefCell::new(None) };
}

fn with_clock<T>(work: impl FnOnce(&mut Clock) -> T) -> Option<T> {
    CLOCK.try_with(|clock| clock.borrow_mut().as_mut().map(work)).ok().flatten()
}

/// Gives this thread a new simulated clock, which stands at zero.
pub fn install() {
    CLOCK.set(Some(Clock::default()));
}

/// The time since [`install`].
pub fn now() -> Duration {
    with_clock(|clock| clock.now).expect("the simulated clock is installed")
}

/// Moves to the next deadline and wakes its task, or moves to `limit` if that comes first.
pub fn advance(limit: Duration) {
    let due = with_clock(|clock| {
        let next = clock.waiting.first_entry().filter(|entry| entry.key().0 <= limit);
        clock.now = clock.now.max(next.as_ref().map_or(limit, |entry| entry.key().0));
        next.map(|entry| entry.remove())
    });
    if let Some(waker) = due.flatten() {
        waker.wake();
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Instant {
    System(web_time::Instant),
    Simulated(Duration),
}

impl Instant {
    pub fn now() -> Self {
        with_clock(|clock| Self::Simulated(clock.now))
            .unwrap_or_else(|| Self::System(web_time::Instant::now()))
    }

    pub fn elapsed(&self) -> Duration {
        match self {
            Self::System(start) => start.elapsed(),
            Self::Simulated(start) => now() - *start,
        }
    }
}

#[derive(Debug)]
pub enum Delay {
    System(futures_timer::Delay),
    Simulated(Key),
}

impl Delay {
    pub fn new(duration: Duration) -> Self {
        let simulated = with_clock(|clock| {
            clock.delays_made += 1;
            Self::Simulated((clock.now + duration, clock.delays_made))
        });
        simulated.unwrap_or_else(|| Self::System(futures_timer::Delay::new(duration)))
    }
}

impl Future for Delay {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        match self.get_mut() {
            Self::System(delay) => Pin::new(delay).poll(cx),
            Self::Simulated((deadline, _)) if *deadline <= now() => Poll::Ready(()),
            Self::Simulated(key) => {
                with_clock(|clock| clock.waiting.insert(*key, cx.waker().clone()));
                Poll::Pending
            }
        }
    }
}

impl Drop for Delay {
    fn drop(&mut self) {
        if let Self::Simulated(key) = self {
            with_clock(|clock| clock.waiting.remove(key));
        }
    }
}
