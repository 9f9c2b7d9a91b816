//! Helpers that serve both flavours.

use std::cell::Cell;
use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};

use proptest::test_runner::{Config, RngSeed};

/// What happened, in order.
pub struct Log<T>(Arc<Mutex<Vec<T>>>);

impl<T> Log<T> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    pub fn push(&self, item: T) {
        self.0.lock().unwrap().push(item);
    }

    pub fn take(&self) -> Vec<T> {
        mem::take(&mut self.0.lock().unwrap())
    }
}

impl<T: Clone> Log<T> {
    /// A listener without arguments that logs `item`.
    pub fn note(&self, item: T) -> impl Fn() + use<T> {
        let log = self.clone();
        move || log.push(item.clone())
    }

    /// A listener that logs its argument.
    pub fn copy(&self) -> impl Fn(&T) + use<T> {
        let log = self.clone();
        move |item| log.push(item.clone())
    }
}

impl<T> Clone for Log<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Makes a `move` closure with its own clones of some variables.
macro_rules! with {
    ([$($name:ident),*] $closure:expr) => {{
        $(let $name = $name.clone();)*
        $closure
    }};
}
pub(crate) use with;

/// Runs a closure when it is dropped.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Tells whether the values that it handed out are still alive.
#[derive(Clone, Default)]
pub struct Tokens(Arc<Original>);

/// Clones of `Tokens` share it, so that they do not count as tokens.
#[derive(Default)]
struct Original(Arc<()>);

impl Tokens {
    pub fn token(&self) -> Arc<()> {
        Arc::clone(&self.0.0)
    }

    pub fn alive(&self) -> usize {
        Arc::strong_count(&self.0.0) - 1
    }
}

/// A listener that does nothing but own `value`.
pub fn holding<T>(value: T) -> impl Fn() {
    move || keep(&value)
}

/// Makes a closure capture a value.
pub fn keep<T>(_value: &T) {}

/// Panics without printing.
pub fn fail(message: &'static str) {
    panic::resume_unwind(Box::new(message));
}

/// The message that `action` panics with.
#[track_caller]
pub fn panic_of<R>(action: impl FnOnce() -> R) -> String {
    let payload = panic::catch_unwind(AssertUnwindSafe(action)).err().expect("it did not panic");
    match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast::<&str>().expect("the panic has no message").to_string(),
    }
}

/// The same cases in every run, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` asks for others.
/// CI asks for more with `SIGNALS_CASES`, which leaves alone a test that has its own number.
pub fn seeded() -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = std::env::var("SIGNALS_CASES").map_or(100, |cases| cases.parse().unwrap());
    }
    config
}

/// A task that is polled by hand, and counts how often it is woken.
#[derive(Default)]
pub struct Task(AtomicUsize);

impl Task {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    pub fn poll<F: Future + Unpin>(self: &Arc<Self>, future: &mut F) -> Poll<F::Output> {
        Pin::new(future).poll(&mut Context::from_waker(&Waker::from(self.clone())))
    }

    pub fn wakes(&self) -> usize {
        self.0.load(Ordering::SeqCst)
    }
}

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Ordering::SeqCst);
    }
}

/// Polls a future once.
pub fn poll<F: Future + Unpin>(mut future: F) -> Poll<F::Output> {
    Task::new().poll(&mut future)
}

/// A value whose `Clone`, `PartialEq` and `Drop` run the hook of their thread.
#[derive(Debug)]
pub struct Nosy(pub u32);

thread_local!(static HOOK: Cell<Option<Box<dyn Fn()>>> = const { Cell::new(None) });

impl Nosy {
    /// Runs `action` with this hook, and fails unless the hook was used.
    pub fn hooked(hook: impl Fn() + 'static, action: impl FnOnce()) {
        let calls = Log::new();
        let note = calls.note(());
        HOOK.set(Some(Box::new(move || {
            note();
            hook();
        })));
        action();
        HOOK.take();
        assert!(!calls.take().is_empty());
    }

    fn pry() {
        if let Some(hook) = HOOK.take() {
            hook();
            HOOK.set(Some(hook));
        }
    }
}

impl Clone for Nosy {
    fn clone(&self) -> Self {
        Self::pry();
        Self(self.0)
    }
}

impl PartialEq for Nosy {
    fn eq(&self, other: &Self) -> bool {
        Self::pry();
        self.0 == other.0
    }
}

impl Drop for Nosy {
    fn drop(&mut self) {
        Self::pry();
    }
}

/// Fails if many more rounds of `churn` hold more memory than a few did.
#[track_caller]
pub fn assert_flat(rounds: usize, mut churn: impl FnMut(usize)) {
    (0..1_000).for_each(&mut churn);
    let used = allocation_counter::measure(|| (1_000..rounds).for_each(&mut churn));
    assert!(used.bytes_max < 16 * 1_024, "{used:?}");
}

/// A place that listeners share, for what does not exist yet or is to be dropped.
pub struct Shelf<T>(Arc<Mutex<Option<T>>>);

impl<T> Shelf<T> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    pub fn put(&self, value: T) {
        let _replaced = self.0.lock().unwrap().replace(value);
    }

    pub fn take(&self) -> Option<T> {
        self.0.lock().unwrap().take()
    }
}

impl<T> Clone for Shelf<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Waits for one more poll, on any executor.
pub async fn pause() {
    let mut has_paused = false;
    std::future::poll_fn(|context| {
        if mem::replace(&mut has_paused, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
