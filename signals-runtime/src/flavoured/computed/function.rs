//! A computed value's function, and the state that it stores its results in.

use std::any::type_name;

use super::graph::{Attempt, Function, Kind, Node};
use super::primitives::{AnyPtr, Lazy, MaybeSendSync, Ptr};
use super::state::{Shared, StateSignal};
use crate::delivery::Culprit;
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

    #[inline]
    fn offer(&self, value: T, attempt: &mut Attempt<'_>) {
        let Some(shared) = self.0.get() else { return self.offer_first(value, attempt) };
        if *shared.snapshot() == value {
            return attempt.commit_unchanged();
        }
        let Some(commit) = attempt.commit_change() else { return };
        let mut inner = shared.lock();
        if inner.version != inner.delivered_version {
            inner.extras().is_same = Some(T::eq);
        }
        // Values are dropped last, after the locks are released.
        let _replaced = inner.store(value);
        // Without listeners, there is no reason to keep an `old` for them.
        let _delivered = if commit.is_listened() { None } else { Some(inner.begin_round()) };
        drop(inner);
        commit.finish();
    }

    #[cold]
    fn offer_first(&self, value: T, attempt: &mut Attempt<'_>) {
        self.0.get_or_init(|| Ptr::new(Shared::new(value)));
        attempt.commit_change().expect("nobody else has the value yet").finish();
    }

    #[inline]
    fn tell(&self, panic: &mut FirstPanic) {
        self.shared().deliver_in_scope(panic);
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
