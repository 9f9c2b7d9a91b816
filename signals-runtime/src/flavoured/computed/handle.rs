//! `Computed`, and the three ways to make one.

use std::fmt;
use std::ops::Deref;

use super::function::make;
use super::graph::{Kind, Node};
use super::inputs::{Call, Dependencies, Readable, readable_through_deref};
use super::primitives::{MaybeSendSync, Ptr};
use super::state::StateSignal;
use super::watch::Watch;

/// A value that is worked out from others, and follows them. It is a `Clone` handle that derefs to
/// a [`StateSignal`], so it is read and listened to as a state is.
///
/// Make one with [`computed`], [`StateSignal::map`] or [`Computed::tracking`]. In a struct, declare
/// it in the attribute instead, where the compiler checks its inputs.
///
/// ```
#[doc = example!(use {State, computed})]
///
/// let net = State::new(100);
/// let tax = net.map(|net| net / 5);
/// let gross = computed((&net, &tax), |net, tax| net + tax);
/// let seen = gross.record();
///
/// net.set(200);
/// assert_eq!(seen.take(), [240]); // Never 220, from the new net and the old tax.
/// ```
///
/// # Guarantees
///
/// 1. **Fresh.** A read gives the function of the inputs as they are now: in a batch, in any
///    listener, and after `set_silently`, which still tells nobody.
/// 2. **No glitches.** While one thread alone sets and reads, nothing sees old and new inputs
///    mixed. One set or batch runs each function at most once, reads in between aside, and calls
///    each listener at most once. A set inside a listener joins the outer one, within the limit of
///    1,000 rounds.
/// 3. **Lazy.** The function runs when the value is made, and then only if an input has changed
///    and somebody reads or listens. Connecting counts as a read.
/// 4. **Cut off.** A result equal to the last recomputes nothing beyond it, and one equal to the
///    last delivered tells nobody.
/// 5. **Ordered.** Its listeners run after those of its inputs, when the outermost set or batch
///    ends. `old` is the value last delivered, or else the value at the first connect.
/// 6. **Deep.** Chains of `map` and `computed` may be of any length. `tracking` may recurse.
///
/// # Lifetime
///
/// It lives for as long as a handle, a reader, a dependant or a listener does. An input that is
/// dropped keeps its last value, and states inside that value live on. Once every state under it is
/// gone, it drops its listeners and ends its streams. Dependants are not listeners:
/// `listener_count` and `disconnect_all` ignore them.
///
/// # Panics
///
/// A panic in the function reaches whoever read the value, or set its input once the other
/// listeners have run. The next read or dependant tries again. Inside the function, it is a panic
/// to set a state that has listeners or dependants.
///
/// # Threads
///
/// In `sync`, the function runs outside every lock, and may run again under a race. Listeners end
/// on the current value, which a thread that is already to tell them also delivers for the others.
/// All sets that have dependants mark them under one short lock, for the whole process.
pub struct Computed<T>(StateSignal<T>);

/// A value that `function` works out from one to 12 inputs, which it borrows.
///
/// The inputs are references to states, lists, their signals and readers, and other computed
/// values. A list is lent as a slice. [`Computed`] says what is guaranteed.
///
/// ```
#[doc = example!(use {State, computed})]
///
/// let (width, height) = (State::new(4), State::new(3));
/// let area = computed((&width, &height), |width, height| width * height);
/// width.set(5);
/// assert_eq!(area.get(), 15);
/// ```
pub fn computed<I, F, T>(inputs: I, function: F) -> Computed<T>
where
    I: Dependencies<F, T>,
    F: MaybeSendSync + 'static,
    T: PartialEq + MaybeSendSync + 'static,
{
    fixed(I::nodes(&inputs), I::to_readers(&inputs), function)
}

/// Apart from `computed`, so that the closure's type does not name the inputs' lifetimes.
fn fixed<R, F, T>(nodes: Vec<Ptr<Node>>, readers: R, function: F) -> Computed<T>
where
    R: Call<F, T> + MaybeSendSync + 'static,
    F: MaybeSendSync + 'static,
    T: PartialEq + MaybeSendSync + 'static,
{
    Computed(make(Kind::Fixed, nodes, move |_| readers.call(&function)))
}

impl<T: MaybeSendSync + 'static> StateSignal<T> {
    /// A [`Computed`] value with this one input.
    ///
    /// ```
    #[doc = example!(use State)]
    ///
    /// let name = State::new(String::new());
    /// name.map(String::is_empty).connect(|is_empty, _| println!("empty: {is_empty}"));
    /// name.set("A".into());
    /// name.set("Ada".into()); // Still not empty, so nobody is told.
    /// ```
    pub fn map<F, U>(&self, function: F) -> Computed<U>
    where
        F: Fn(&T) -> U + MaybeSendSync + 'static,
        U: PartialEq + MaybeSendSync + 'static,
    {
        computed((self,), function)
    }
}

impl<T: PartialEq + MaybeSendSync + 'static> Computed<T> {
    /// A value whose inputs vary: they are whatever its last run read through the [`Watch`].
    ///
    /// They are checked in that order, so a branch that is no longer taken is not computed.
    ///
    /// ```
    #[doc = example!(use {Computed, State})]
    ///
    /// let (documents, selected) = ([State::new(false), State::new(true)], State::new(0));
    /// let (flags, index) = (documents.each_ref().map(|flag| flag.reader()), selected.reader());
    /// let is_unsaved = Computed::tracking(move |watch| watch.get(&flags[watch.get(&index)]));
    ///
    /// assert!(!is_unsaved.get());
    /// selected.set(1);
    /// assert!(is_unsaved.get());
    /// ```
    ///
    /// # Panics
    ///
    /// If values come to depend on each other in a cycle.
    pub fn tracking(function: impl Fn(&Watch) -> T + MaybeSendSync + 'static) -> Self {
        Self(make(Kind::Tracking, Vec::new(), move |attempt| Watch::track(attempt, &function)))
    }
}

readable_through_deref! { [T: MaybeSendSync + 'static] Computed<T> => StateSignal<T>; }

impl<T> Deref for Computed<T> {
    type Target = StateSignal<T>;

    #[inline]
    fn deref(&self) -> &StateSignal<T> {
        &self.0
    }
}

impl<T> Clone for Computed<T> {
    fn clone(&self) -> Self {
        Self(self.share())
    }
}

impl<T: fmt::Debug> fmt::Debug for Computed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|value| f.debug_tuple("Computed").field(value).finish())
    }
}
