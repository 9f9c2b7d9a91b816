//! The `connect*` methods.

use super::combined::Combined;
use super::connection::Connection;
use super::handlers::{Consumed, Once, Plain, Weakly, WithHandle};
use super::listen::Listen;
use super::observer::{ScopedSignal, Signal};
use super::primitives::{Lock, MaybeSend, MaybeSendSync, Ptr};
use super::route::Route;
use crate::ordering::OrderError;
use crate::shape::{Accepts, AcceptsAfter, AcceptsOnce, Shape};

/// Calls `$stamp! { [impl header] Shape, Receiver => Outcome }` for each type that has the `connect*`
/// methods. Each of them has `attach(make) -> Outcome` and `is_of_state()`.
macro_rules! for_each_connector {
    ($stamp:ident) => {
        $stamp! { [impl<S: Shape + 'static> Signal<S>] S, &Self => Connection }
        $stamp! { [impl<S: Shape> ScopedSignal<S>] S, &Self => Connection }
        $stamp! { [impl<S: Shape, R: Route<S>> Listen<'_, S, R>] S, Self => Result<Connection, OrderError> }
        $stamp! { [impl Combined<'_>] fn(), &Self => Connection }
    };
}
pub(crate) use for_each_connector;

macro_rules! connect_method {
    // This one was released without a type parameter.
    ([impl Combined<'_>] $($rest:tt)*) => {
        impl Combined<'_> {
            /// Connects an `Fn` listener without arguments, which adds no reply to any input.
            ///
            /// ```
            #[doc = example!(use {Emitter, any})]
            ///
            /// let (saved, closed) = (Emitter::<fn()>::new(), Emitter::<fn(&u8)>::new());
            /// any((saved.signal(), closed.signal())).connect(|| println!("repaint"));
            /// closed.emit(&0);
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect(&self, listener: impl Fn() + MaybeSendSync + 'static) -> Connection {
                self.attach(|_| Plain(listener))
            }
        }
    };
    ([$($header:tt)*] $S:ty, $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects an `Fn` listener, which borrows the arguments of each emit.
            ///
            /// It stays connected when the [`Connection`] is dropped.
            ///
            /// A closure that is first bound by `let` needs its arguments' types, as in
            /// `let log = |count: &u32| ..`. Without them it takes one lifetime only, and is refused.
            ///
            /// ```
            #[doc = example!(use Emitter)]
            ///
            /// let renamed = Emitter::<fn(&str, &str)>::new();
            /// let connection = renamed.signal().connect(|from, to| println!("{from} -> {to}"));
            /// renamed.emit("draft", "final");
            /// connection.disconnect();
            /// ```
            #[inline]
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect<F>(self: $this, listener: F) -> $outcome
            where
                $S: Accepts<F>,
                F: MaybeSendSync + 'static,
            {
                self.attach(|_| Plain(listener))
            }
        }
    };
}

for_each_connector!(connect_method);

macro_rules! connect_methods {
    ([$($header:tt)*] $S:ty, $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects an `FnOnce` listener. It is removed before it is called, and runs at most
            /// once, however emits nest or race.
            ///
            /// ```
            #[doc = example!(use Emitter)]
            ///
            /// let loaded = Emitter::<fn() -> String>::new();
            /// let greeting = String::from("hello");
            /// loaded.signal().connect_once(move || greeting);
            /// assert_eq!(loaded.collect(), ["hello"]);
            /// assert!(loaded.collect().is_empty());
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_once<F>(self: $this, listener: F) -> $outcome
            where
                $S: AcceptsOnce<F>,
                F: MaybeSend + 'static,
            {
                self.attach(|connection| Once::new(connection, Consumed(Lock::new(Some(listener)))))
            }

            /// Connects a listener that gets `&T` first, and holds `target` weakly.
            ///
            /// Once the target is gone the listener is never called, and is not connected. Its
            /// closure is dropped by the next emit that finds it unmuted, or when the list grows.
            ///
            /// ```
            #[doc = example!(use Emitter)]
            #[doc = example!(import pointer)]
            ///
            /// let asked = Emitter::<fn() -> usize>::new();
            #[doc = example!("let panel = ", pointer, "::new(String::from(\"Files\"));")]
            /// asked.signal().connect_weak(&panel, |panel| panel.len());
            /// assert_eq!(asked.collect(), [5]);
            /// drop(panel);
            /// assert!(asked.collect().is_empty());
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_weak<T, F>(self: $this, target: &Ptr<T>, listener: F) -> $outcome
            where
                $S: AcceptsAfter<T, F>,
                T: ?Sized + MaybeSendSync + 'static,
                F: MaybeSendSync + 'static,
            {
                let target = Ptr::downgrade(target);
                self.attach(|connection| Weakly { target, connection: connection.clone(), listener })
            }

            /// Connects a listener that gets its own [`Connection`] first.
            ///
            /// ```
            #[doc = example!(use Emitter)]
            ///
            /// let progress = Emitter::<fn(&u8)>::new();
            /// progress.signal().connect_with_handle(|connection, percent| {
            ///     if *percent == 100 {
            ///         connection.disconnect();
            ///     }
            /// });
            /// progress.emit(&100);
            /// assert!(!progress.signal().has_listeners());
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_with_handle<F>(self: $this, listener: F) -> $outcome
            where
                $S: AcceptsAfter<Connection, F>,
                F: MaybeSendSync + 'static,
            {
                self.attach(|connection| WithHandle { connection: connection.clone(), listener })
            }
        }
    };
}

for_each_connector!(connect_methods);
