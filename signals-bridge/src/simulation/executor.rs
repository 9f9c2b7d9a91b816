//! Runs tasks on one thread, and moves the simulated clock whenever all of them wait.

use std::{
    cell::RefCell,
    pin::Pin,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Wake, Waker},
    time::Duration,
};

use crate::timer::simulated::{self, Delay, now};

/// So many rounds of polls at one instant mean that a task spins.
const MAX_ROUNDS: u32 = 1_000_000;

/// Each task acts as a thread of its own: while one blocks, the others run.
#[derive(Clone)]
pub struct Executor(Rc<RefCell<Vec<Rc<Task>>>>);

struct Task {
    /// Borrowed while it is polled, and `None` once it has ended.
    future: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>>,
    is_woken: Arc<Flag>,
}

struct Flag(AtomicBool);

impl Wake for Flag {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub async fn sleep(duration: Duration) {
    Delay::new(duration).await;
}

impl Executor {
    /// Also replaces this thread's clock.
    pub fn new() -> Self {
        simulated::install();
        Self(Rc::default())
    }

    pub fn spawn(&self, future: impl Future<Output = ()> + 'static) {
        let future = RefCell::new(Some(Box::pin(future) as Pin<Box<dyn Future<Output = ()>>>));
        self.0.borrow_mut().push(Rc::new(Task { future, is_woken: Arc::new(Flag(true.into())) }));
    }

    /// Holds up the calling task, as slow code does. Only one task may block at a time, since the
    /// others run inside this call.
    pub fn block(&self, duration: Duration) {
        self.run(now() + duration, || false);
    }

    /// Runs until `is_done` holds or the clock reaches `limit`.
    pub fn run(&self, limit: Duration, is_done: impl Fn() -> bool) {
        let mut rounds = (now(), 0);
        while now() < limit && !is_done() {
            if !self.poll_woken() {
                simulated::advance(limit);
            }
            rounds = (now(), if rounds.0 == now() { rounds.1 + 1 } else { 0 });
            assert!(rounds.1 < MAX_ROUNDS, "a task wakes itself for ever");
        }
    }

    /// Drops the tasks, which may hold clones of this executor.
    pub fn shut_down(&self) {
        drop(self.0.take());
    }

    /// Says whether any task was polled.
    fn poll_woken(&self) -> bool {
        let (tasks, mut has_polled) = (self.0.borrow().clone(), false);
        for task in tasks {
            let Ok(mut future) = task.future.try_borrow_mut() else { continue };
            if task.is_woken.0.swap(false, Ordering::Relaxed) {
                let waker = Waker::from(task.is_woken.clone());
                let mut cx = Context::from_waker(&waker);
                future.take_if(|future| future.as_mut().poll(&mut cx).is_ready());
                has_polled = true;
            }
        }
        has_polled
    }
}
