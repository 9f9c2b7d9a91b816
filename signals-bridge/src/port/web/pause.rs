//! A short wait that stays short in a hidden tab.
//!
//! Browsers run a hidden page's timers once a second or less often, but do not slow a worker's.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll, Waker},
    time::Duration,
};

use js_sys::{Array, Reflect};
use wasm_bindgen::JsValue;
use web_sys::{Blob, BlobPropertyBag, Event, Url, Worker};

use super::events::Listening;
use crate::timer::Timer;

const MILLISECONDS: u8 = 4;
/// Answers each message after as many milliseconds as it says.
const SCRIPT: &str = "onmessage = ({ data }) => setTimeout(() => postMessage(0), data);";

#[derive(Default)]
pub struct Pause {
    /// Always runs too, because a content security policy may forbid the worker.
    timer: Option<Timer>,
    /// Tried once, when a hidden page first has to wait.
    worker: Option<Result<WorkerTimer, JsValue>>,
}

impl Pause {
    /// Starts a pause unless one is running, and is ready when it is over.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if self.timer.is_none()
            && is_hidden()
            && let Ok(worker) = self.worker.get_or_insert_with(WorkerTimer::new)
        {
            worker.start();
        }
        let length = Duration::from_millis(MILLISECONDS.into());
        if self.timer.get_or_insert_with(|| Timer::after(length)).is_up(cx)
            || matches!(&self.worker, Some(Ok(worker)) if worker.is_up(cx))
        {
            self.timer = None;
            return Poll::Ready(());
        }
        Poll::Pending
    }
}

/// False in a worker, which has no document.
fn is_hidden() -> bool {
    Reflect::get(&js_sys::global(), &"document".into())
        .and_then(|document| Reflect::get(&document, &"hidden".into()))
        .is_ok_and(|hidden| hidden.is_truthy())
}

struct WorkerTimer {
    worker: Worker,
    state: Rc<State>,
    _listening: Listening,
}

#[derive(Default)]
struct State {
    /// Keeps requests from piling up in a worker that is still loading.
    is_running: Cell<bool>,
    is_up: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl WorkerTimer {
    fn new() -> Result<Self, JsValue> {
        let options = BlobPropertyBag::new();
        options.set_type("text/javascript");
        let parts = Array::of1(&SCRIPT.into());
        let script = Blob::new_with_str_sequence_and_options(&parts, &options)?;
        let url = Url::create_object_url_with_blob(&script)?;
        let worker = Worker::new(&url);
        Url::revoke_object_url(&url)?;
        let (worker, state) = (worker?, Rc::new(State::default()));
        let shared = state.clone();
        let listening = Listening::new(&worker, "message", move |_: Event| {
            shared.is_running.set(false);
            shared.is_up.set(true);
            if let Some(waker) = shared.waker.take() {
                waker.wake();
            }
        });
        Ok(Self { worker, state, _listening: listening })
    }

    fn start(&self) {
        self.state.is_up.set(false);
        if !self.state.is_running.replace(true) {
            // It throws only for a value that cannot be cloned.
            let _ = self.worker.post_message(&MILLISECONDS.into());
        }
    }

    fn is_up(&self, cx: &Context<'_>) -> bool {
        self.state.waker.set(Some(cx.waker().clone()));
        self.state.is_up.take()
    }
}

impl Drop for WorkerTimer {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
