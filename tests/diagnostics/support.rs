//! Checks of where a listener was connected, and of where a panic was raised.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

use signals_runtime::ListenerInfo;

/// Checks that each call adds one listener to the signal, which knows the line of that call.
macro_rules! assert_each_is_located {
    ($signal:expr; $($connect:expr;)*) => {$({
        let before = $signal.listeners().len();
        let kept = $connect;
        let name = stringify!($connect);
        crate::support::assert_last_is_located(&$signal.listeners(), before, name, &kept);
    })*};
}
pub(crate) use assert_each_is_located;

#[track_caller]
pub fn assert_last_is_located<T>(listeners: &[ListenerInfo], before: usize, call: &str, _kept: &T) {
    assert_eq!(listeners.len(), before + 1, "{call}");
    let location = listeners[before].location;
    // A macro's location is that of its use, so only the file is the same.
    let expected = cfg!(feature = "tracing").then_some(Location::caller().file());
    assert_eq!(location.map(Location::file), expected, "{call}");
}

/// A panic, as the hook saw it.
#[derive(Debug)]
pub struct Panic {
    pub message: String,
    pub file: String,
    pub line: u32,
}

thread_local! {
    /// `Some` while this thread expects a panic.
    static PANICS: RefCell<Option<Vec<Panic>>> = const { RefCell::new(None) };
}

/// The one panic that `misuse` raises.
#[track_caller]
pub fn panic_of<R>(misuse: impl FnOnce() -> R) -> Panic {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            PANICS.with_borrow_mut(|panics| {
                let (Some(panics), Some(at)) = (panics, info.location()) else {
                    return usual(info);
                };
                let message = info.to_string();
                panics.push(Panic { message, file: at.file().to_owned(), line: at.line() });
            });
        }));
    });
    PANICS.set(Some(Vec::new()));
    let has_panicked = panic::catch_unwind(AssertUnwindSafe(misuse)).is_err();
    let mut panics = PANICS.take().unwrap();
    assert!(has_panicked && panics.len() == 1, "{panics:?}");
    panics.remove(0)
}

impl Panic {
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.message.contains(words), "{self:?}");
        self
    }

    /// Checks that it points at the line that asks.
    #[track_caller]
    pub fn points_here(self) -> Self {
        let here = Location::caller();
        assert_eq!((&*self.file, self.line), (here.file(), here.line()), "{}", self.message);
        self
    }
}
