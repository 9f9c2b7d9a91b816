//! Observing a struct's signals by name.

use std::fmt::Debug;

use super::connection::{Connection, Group};
use super::primitives::{MaybeSendSync, Observer, Ptr};
use crate::signal_info::{SignalInfo, UnknownSignal};

/// Lists a struct's signals and states, and observes them by name. The option `reflect`
/// implements it, and it works as `dyn Reflect`.
///
/// Entries less visible than the struct are left out. Its listeners add no reply, and cannot emit.
/// `connect_by_name` and `connect_all` are methods of the struct and of `dyn Reflect`; in generic
/// code, cast to that first.
///
/// ```
#[doc = example!(use {Reflect, signals})]
///
#[doc = example!(signals "reflect, on_pressed(u32)")]
/// #[derive(Default)]
/// struct Button {}
///
/// fn trace(object: &dyn Reflect) {
///     object.connect_all(|name, args| println!("{name}{args:?}"));
/// }
///
/// let button = Button::default();
/// trace(&button);
/// let error = button.connect_by_name("on_presed", |_| ()).unwrap_err();
/// assert_eq!(error.nearest, Some("on_pressed"));
/// ```
pub trait Reflect {
    /// The signals in the order of declaration, and then the states.
    fn signals(&self) -> &'static [SignalInfo];

    /// Connects `observer` to the signal of this name, if there is one.
    #[doc(hidden)]
    #[cfg_attr(feature = "tracing", track_caller)]
    fn __observe(&self, name: &str, observer: Observer) -> Option<Connection>;
}

// Generic methods cannot be in a `dyn` trait, and one bound by `Self: Sized` would hide these.
macro_rules! observe_by_name {
    ($(#[$docs:meta] $object:ty;)*) => {$(
        #[$docs]
        impl $object {
            /// Observes one signal's arguments. A state has two: the new value, and the old.
            ///
            /// ```
            #[doc = example!(use signals)]
            ///
            #[doc = example!(signals "reflect, on_moved(i32, i32)")]
            /// #[derive(Default)]
            /// struct Cursor {}
            ///
            /// let cursor = Cursor::default();
            /// cursor.connect_by_name("on_moved", |args| println!("moved to {args:?}")).unwrap();
            /// cursor.emit().on_moved(3, 4);
            /// ```
            ///
            /// # Errors
            ///
            /// If there is no such signal. The error suggests the nearest name.
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_by_name(
                &self,
                name: &str,
                listener: impl Fn(&[&dyn Debug]) + MaybeSendSync + 'static,
            ) -> Result<Connection, UnknownSignal> {
                let connection = self.__observe(name, Ptr::new(move |_, args| listener(args)));
                connection.ok_or_else(|| UnknownSignal::new(name, self.signals()))
            }

            /// Observes every signal, by its name and arguments, under one connection.
            ///
            /// ```
            #[doc = example!(use signals)]
            ///
            #[doc = example!(signals "reflect, on_moved(i32, i32)")]
            /// #[derive(Default)]
            /// struct Cursor {}
            ///
            /// let cursor = Cursor::default();
            /// cursor.connect_all(|name, args| println!("{name}{args:?}"));
            /// cursor.emit().on_moved(3, 4);
            /// ```
            #[cfg_attr(feature = "tracing", track_caller)]
            pub fn connect_all(
                &self,
                listener: impl Fn(&str, &[&dyn Debug]) + MaybeSendSync + 'static,
            ) -> Connection {
                let observer: Observer = Ptr::new(listener);
                let (group, connection) = Group::open();
                for signal in self.signals() {
                    if let Some(member) = self.__observe(signal.name, observer.clone()) {
                        group.add(member);
                    }
                }
                group.complete();
                connection
            }
        }
    )*};
}

observe_by_name! {
    #[doc = "A struct with the option `reflect` has these methods too."] dyn Reflect + '_;
    #[doc(hidden)] dyn Reflect + Send + '_;
    #[doc(hidden)] dyn Reflect + Sync + '_;
    #[doc(hidden)] dyn Reflect + Send + Sync + '_;
}
