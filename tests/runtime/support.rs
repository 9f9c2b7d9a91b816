//! Helpers that serve both flavours.

use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};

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
pub struct Tokens(Arc<Arc<()>>);

impl Tokens {
    pub fn token(&self) -> Arc<()> {
        Arc::clone(&self.0)
    }

    pub fn alive(&self) -> usize {
        Arc::strong_count(&*self.0) - 1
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
pub fn seeded() -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 500;
    }
    config
}
