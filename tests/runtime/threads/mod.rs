//! The `sync` flavour on real threads. `tests/loom` tries the fine interleavings.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

mod asynchronous;
mod clock;
mod computed;
mod delivery;
mod handover;
mod immediately;
mod list;
mod state;
mod vec;

/// Long enough for any loaded machine, so that only a lost wake-up reaches it.
const PATIENCE: Duration = Duration::from_secs(120);

/// Runs `work` on four threads at once, each with its index.
fn on_four_threads(work: impl Fn(usize) + Sync) {
    thread::scope(|scope| {
        for index in 0..4 {
            let work = &work;
            scope.spawn(move || work(index));
        }
    });
}

/// One side of a meeting between two threads.
struct Baton(Sender<()>, Mutex<Receiver<()>>);

impl Baton {
    fn pair() -> (Self, Self) {
        let ((to_a, at_a), (to_b, at_b)) = (mpsc::channel(), mpsc::channel());
        (Self(to_b, at_a.into()), Self(to_a, at_b.into()))
    }

    fn wait(&self) {
        self.1.lock().unwrap().recv_timeout(PATIENCE).expect("the other thread never came");
    }

    fn pass(&self) {
        self.0.send(()).unwrap();
    }

    /// Lets the other thread go on, and waits until it is done.
    fn pause(&self) {
        self.pass();
        self.wait();
    }
}
