//! A computed value's function, and the state that it stores its results in.

use std::any::type_name;

use super::graph::{Attempt, Function, Kind, Node};
use super::primitives::{AnyPtr, Lazy, MaybeSendSync, Ptr, current_thread};
use super::state::{Shared, StateSignal};
use crate::delivery::{self, Culprit};
use crate::platform::unwind::FirstPanic;

/// Makes a computed value, and runs its function for the first time.
pub(super) fn make<T, F>(kind: Kind, inputs: Vec<Ptr<Node>>, compute: F) -> StateSignal<T>
where
    T: PartialEq + MaybeSendSync + 'static,
    F: Fn(&mut Attempt<'_>) -> T + MaybeSendSync + 'static,
{
    let node =
        Node::derived(kind, inputs, Box::new(Derived { output: Output(Lazy::new()), compute }));
    node.refresh();
    let shared = Ptr::clone(node.function_as::<Derived<T, F>>().output.shared());
    StateSignal { shared, node: Some(node) }
}

struct Derived<T, F> {
    output: Output<T>,
    compute: F,
}

/// The part that does not depend on the closure, so that it is compiled once for each type.
struct Output<T>(Lazy<Ptr<Shared<T>>>);

impl<T: PartialEq + MaybeSendSync + 'static> Output<T> {
    #[inline]
    fn shared(&self) -> &Ptr<Shared<T>> {
        self.0.get().expect("nobody has the value before its first run")
    }

    fn offer(&self, value: T, attempt: &mut Attempt<'_>) {
        let Some(shared) = self.0.get() else {
            let shared = Shared::new(value);
            shared.lock().is_same = Some(T::eq);
            self.0.get_or_init(|| Ptr::new(shared));
            return attempt.commit(Some(&mut |_| ()));
        };
        if *shared.snapshot() == value {
            return attempt.commit(None);
        }
        // Values are dropped out here, after the locks are released.
        let (mut value, mut stale) = (Some(value), None);
        attempt.commit(Some(&mut |is_listened| {
            let mut inner = shared.lock();
            let replaced = value.take().map(|value| inner.store(value));
            // Without listeners, there is no reason to keep an `old` for them.
            stale = Some((replaced, (!is_listened).then(|| inner.begin_round())));
        }));
        drop(stale);
    }

    fn tell(&self, panic: &mut FirstPanic) {
        let shared = self.shared();
        let mut inner = shared.lock();
        if inner.version != inner.delivered_version {
            inner.is_undelivered = true;
            if inner.rounds.request(current_thread()) {
                delivery::deliver(&**shared, inner, panic);
            }
        }
    }
}

impl<T, F> Function for Derived<T, F>
where
    T: PartialEq + MaybeSendSync + 'static,
    F: Fn(&mut Attempt<'_>) -> T + MaybeSendSync + 'static,
{
    fn run(&self, attempt: &mut Attempt<'_>) {
        let running = attempt.begin(type_name::<T>());
        let value = (self.compute)(attempt);
        drop(running);
        self.output.offer(value, attempt);
    }

    fn tell(&self, panic: &mut FirstPanic) {
        self.output.tell(panic);
    }

    fn begin_listening(&self) -> Option<AnyPtr> {
        Some(self.output.shared().lock().begin_round())
    }

    fn close(&self) {
        self.output.shared().abandon();
    }

    fn culprit(&self) -> Culprit {
        let advice = "its listeners must stop setting its inputs, as they do with `set_if_changed` \
                      once a value equals the last, which NaN never does";
        Culprit { kind: "a computed value of", type_name: type_name::<T>(), advice }
    }
}
