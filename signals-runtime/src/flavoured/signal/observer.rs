//! The observers' side of a signal.

use std::fmt;
use std::ops::Deref;

use super::connection::{Connection, finish_debug};
use super::list::{Handler, List};
use super::primitives::{Lazy, Ptr};
use crate::diagnostics::ListenerInfo;
use crate::platform::unwind::unwind_safe;
use crate::shape::Shape;

/// The observers' side of a signal: it can be listened to, but not emitted.
///
/// `S` is the [`Shape`] of its listeners, such as `fn(&String, &u32)`. Get one from a generated
/// accessor, or from [`Emitter::signal`](super::emitter::Emitter::signal).
///
/// Listeners run inside the emit, in the order of connection. Each may connect, disconnect, emit
/// again, or drop the owner. One that is connected during an emit is not called by that emit.
///
/// ```
#[doc = example!(use {Emitter, Signal})]
///
/// fn log_renames(renamed: &Signal<fn(&str, &str)>) {
///     renamed.connect(|from, to| println!("{from} -> {to}"));
/// }
///
/// let renamed = Emitter::new();
/// log_renames(renamed.signal());
/// renamed.emit("draft", "final");
/// assert_eq!(renamed.signal().listener_count(), 1);
/// ```
pub struct Signal<S: Shape> {
    list: Lazy<Ptr<List<S>>>,
}

impl<S: Shape> Signal<S> {
    pub(crate) const fn new() -> Self {
        Self { list: Lazy::new() }
    }

    /// A second signal with the same list.
    pub(crate) fn share(&self) -> Self {
        Self { list: Lazy::from(Ptr::clone(self.list())) }
    }

    /// The list, which is allocated on first use.
    #[inline]
    pub(crate) fn list(&self) -> &Ptr<List<S>> {
        self.list_or(List::new)
    }

    /// The list, which `make` allocates if there is none yet.
    #[inline]
    pub(crate) fn list_or(&self, make: impl FnOnce() -> List<S>) -> &Ptr<List<S>> {
        self.list.get_or_init(|| Ptr::new(make()))
    }

    #[inline]
    pub(crate) fn list_if_used(&self) -> Option<&Ptr<List<S>>> {
        self.list.get()
    }

    /// Whether the arguments are a state's `new` and `old`.
    pub(crate) fn is_of_state(&self) -> bool {
        self.list.get().is_some_and(|list| list.is_of_state())
    }

    /// How many listeners are connected, counting muted ones, streams and recorders.
    pub fn listener_count(&self) -> usize {
        self.list.get().map_or(0, |list| list.len())
    }

    /// Describes the listeners in the order in which they run, with streams and recorders. One
    /// that can never run again, such as a weak one whose target is gone, is left out.
    ///
    /// ```
    #[doc = example!(use {Emitter, OrderError})]
    ///
    /// let saved = Emitter::<fn()>::new();
    /// let _muted = saved.signal().connect(|| println!("saved")).mute();
    /// saved.signal().listen().id("backup").first().connect(|| println!("copied"))?;
    ///
    /// let listeners = saved.signal().listeners();
    /// assert_eq!(listeners[0].id.as_deref(), Some("backup"));
    /// assert!(listeners[1].muted);
    /// # Ok::<(), OrderError>(())
    /// ```
    pub fn listeners(&self) -> Vec<ListenerInfo> {
        self.list.get().map_or_else(Vec::new, |list| list.listeners())
    }

    /// Writes the `Debug` text of a type of this name that stands for the signal.
    pub(crate) fn debug_as(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_muted = self.list.get().is_some_and(|list| list.is_muted());
        finish_debug(f.debug_struct(name).field("listeners", &self.listener_count()), is_muted)
    }

    /// Whether any listener is connected. Ask before working out costly arguments.
    #[inline]
    pub fn has_listeners(&self) -> bool {
        self.list.get().is_some_and(|list| list.has_listeners())
    }
}

impl<S: Shape + 'static> Signal<S> {
    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn attach<H: Handler<S>>(&self, make: impl FnOnce(&Connection) -> H) -> Connection {
        self.list().connect(make)
    }
}

unwind_safe!([S: Shape] Signal<S>);

impl<S: Shape> fmt::Debug for Signal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.debug_as("Signal", f)
    }
}

/// A [`Signal`] whose arguments may borrow, or name a type parameter that is not `'static`.
///
/// Accessors of generic structs return it. It has all of `Signal`'s methods without their
/// `S: 'static` bound, and derefs to `Signal`. Its listeners cost more to call; declare
/// the parameter as `T: 'static` to get a plain `Signal`.
///
/// ```
#[doc = example!(use {ScopedSignal, signals})]
///
#[doc = example!(signals "on_pushed(T)")]
/// #[derive(Default)]
/// struct Stack<T> {
///     items: Vec<T>,
/// }
///
/// fn log_pushes<T>(stack: &Stack<T>) {
///     let pushed: &ScopedSignal<fn(&T)> = stack.on_pushed();
///     pushed.connect(|_| println!("pushed"));
/// }
///
/// let text = String::from("borrowed");
/// let stack = Stack::default();
/// log_pushes(&stack);
/// stack.emit().on_pushed(text.as_str());
/// ```
pub struct ScopedSignal<S: Shape>(pub(crate) Signal<S>);

impl<S: Shape> ScopedSignal<S> {
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn attach<H: Handler<S>>(&self, make: impl FnOnce(&Connection) -> H) -> Connection {
        self.list().connect_scoped(make)
    }
}

impl<S: Shape> Deref for ScopedSignal<S> {
    type Target = Signal<S>;

    #[inline]
    fn deref(&self) -> &Signal<S> {
        &self.0
    }
}

impl<S: Shape> fmt::Debug for ScopedSignal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
