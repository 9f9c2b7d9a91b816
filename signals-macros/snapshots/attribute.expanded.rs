#[derive(Default, PartialEq, Serialize)]
#[::core::prelude::v1::derive(::signals_runtime::__private::AllowSerde)]
pub struct Button {
    enabled: State<bool>,
    /// The emitters of this struct's signals.
    #[serde(skip, default = "::core::default::Default::default")]
    signals: ButtonSignals,
}
impl Button {
    ///The signal `on_pressed`.
    ///
    ///Listener: `|_: &u32|`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_pressed(&self) -> &::signals_runtime::Signal<fn(&u32)> {
        ::signals_runtime::Emitter::signal(&self.signals.on_pressed)
    }
    /// The label has changed.
    ///
    /// Listener: `|from: &str, to: &str|`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_renamed(&self) -> &::signals_runtime::Signal<fn(&str, &str)> {
        ::signals_runtime::Emitter::signal(&self.signals.on_renamed)
    }
    ///The signal `on_key`.
    ///
    ///Listener: `|_: &char| -> ControlFlow<u8>`
    #[cfg(unix)]
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub(crate) fn on_key(
        &self,
    ) -> &::signals_runtime::Signal<fn(&char) -> ControlFlow<u8>> {
        ::signals_runtime::Emitter::signal(&self.signals.on_key)
    }
    ///The signal `on_validate`.
    ///
    ///Listener: `|| -> bool`
    #[deprecated]
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_validate(&self) -> &::signals_runtime::Signal<fn() -> bool> {
        ::signals_runtime::Emitter::signal(&self.signals.on_validate)
    }
    ///The state `enabled`.
    ///
    ///Listener: `|new: &bool, old: &bool|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub fn enabled(&self) -> &::signals_runtime::StateSignal<bool> {
        ::signals_runtime::__private::local::state_signal::<bool>(&self.enabled)
    }
    /// Emits a signal, as in `self.emit().name(arguments)`.
    #[inline]
    #[must_use = "nothing is emitted until a signal's method is called"]
    fn emit(&self) -> &ButtonSignals {
        &self.signals
    }
    /// A weak handle that emits these signals, for a callback or a thread.
    #[must_use]
    fn emitter(&self) -> ButtonEmitter {
        ButtonEmitter {
            on_pressed: ::signals_runtime::Emitter::downgrade(&self.signals.on_pressed),
            on_renamed: ::signals_runtime::Emitter::downgrade(&self.signals.on_renamed),
            #[cfg(unix)]
            on_key: ::signals_runtime::Emitter::downgrade(&self.signals.on_key),
            on_validate: ::signals_runtime::Emitter::downgrade(
                &self.signals.on_validate,
            ),
            __marker: ::core::marker::PhantomData,
        }
    }
}
///The emitters of the signals of `Button`.
pub struct ButtonSignals {
    ///The owner's side of `on_pressed`.
    on_pressed: ::signals_runtime::Emitter<fn(&u32)>,
    ///The owner's side of `on_renamed`.
    on_renamed: ::signals_runtime::Emitter<fn(&str, &str)>,
    ///The owner's side of `on_key`.
    #[cfg(unix)]
    on_key: ::signals_runtime::Emitter<fn(&char) -> ControlFlow<u8>>,
    ///The owner's side of `on_validate`.
    on_validate: ::signals_runtime::Emitter<fn() -> bool>,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
const _: () = {
    fn arg0() {}
    impl ButtonSignals {
        /// Signals without listeners.
        #[must_use]
        pub const fn new() -> Self {
            Self {
                on_pressed: ::signals_runtime::Emitter::new(),
                on_renamed: ::signals_runtime::Emitter::new(),
                #[cfg(unix)]
                on_key: ::signals_runtime::Emitter::new(),
                on_validate: ::signals_runtime::Emitter::new(),
                __marker: ::core::marker::PhantomData,
            }
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_pressed`.
        #[inline]
        fn on_pressed(&self, arg0: u32) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_pressed",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_pressed, (&arg0,))
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_renamed`.
        #[inline]
        fn on_renamed(&self, from: &str, to: &str) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_renamed",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_renamed, (from, to))
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_key` until a listener breaks.
        #[cfg(unix)]
        #[inline]
        fn on_key(&self, arg0: char) -> ControlFlow<u8> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_key",
            );
            ::signals_runtime::__private::local::Emit::emit_until(&self.on_key, (&arg0,))
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_validate`, and returns each listener's reply.
        #[inline]
        fn on_validate(&self) -> ::signals_runtime::__private::Vec<bool> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_validate",
            );
            ::signals_runtime::__private::local::Emit::collect(&self.on_validate, ())
        }
    }
};
impl ::core::fmt::Debug for ButtonSignals {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "ButtonSignals { .. }")
    }
}
#[automatically_derived]
impl ::core::default::Default for ButtonSignals {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::clone::Clone for ButtonSignals {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::cmp::PartialEq for ButtonSignals {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl ::core::cmp::Eq for ButtonSignals {}
#[automatically_derived]
impl ::core::cmp::PartialOrd for ButtonSignals {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl ::core::cmp::Ord for ButtonSignals {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl ::core::hash::Hash for ButtonSignals {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
/**A handle that emits the signals of one `Button`, and cannot observe them.

It is weak: once the owner is dropped, it acts as if there were no listeners.*/
pub struct ButtonEmitter {
    on_pressed: ::signals_runtime::WeakEmitter<fn(&u32)>,
    on_renamed: ::signals_runtime::WeakEmitter<fn(&str, &str)>,
    #[cfg(unix)]
    on_key: ::signals_runtime::WeakEmitter<fn(&char) -> ControlFlow<u8>>,
    on_validate: ::signals_runtime::WeakEmitter<fn() -> bool>,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
const _: () = {
    fn arg0() {}
    impl ButtonEmitter {
        /// Whether the owner has been dropped.
        #[must_use]
        pub fn owner_is_gone(&self) -> ::core::primitive::bool {
            if !::signals_runtime::WeakEmitter::owner_is_gone(&self.on_validate) {
                return false;
            }
            true
        }
        ///Emits `on_pressed`.
        #[inline]
        pub fn on_pressed(&self, arg0: u32) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_pressed",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_pressed, (&arg0,))
        }
        ///Emits `on_renamed`.
        #[inline]
        pub fn on_renamed(&self, from: &str, to: &str) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_renamed",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_renamed, (from, to))
        }
        #[doc(hidden)]
        ///Emits `on_key` until a listener breaks.
        #[cfg(unix)]
        #[inline]
        pub fn on_key(&self, arg0: char) -> ControlFlow<u8> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_key",
            );
            ::signals_runtime::__private::local::Emit::emit_until(&self.on_key, (&arg0,))
        }
        ///Emits `on_validate`, and returns each listener's reply.
        #[inline]
        pub fn on_validate(&self) -> ::signals_runtime::__private::Vec<bool> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Button",
                "on_validate",
            );
            ::signals_runtime::__private::local::Emit::collect(&self.on_validate, ())
        }
    }
};
#[automatically_derived]
impl ::core::clone::Clone for ButtonEmitter {
    fn clone(&self) -> Self {
        Self {
            on_pressed: ::core::clone::Clone::clone(&self.on_pressed),
            on_renamed: ::core::clone::Clone::clone(&self.on_renamed),
            #[cfg(unix)]
            on_key: ::core::clone::Clone::clone(&self.on_key),
            on_validate: ::core::clone::Clone::clone(&self.on_validate),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl ::core::fmt::Debug for ButtonEmitter {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "ButtonEmitter { .. }")
    }
}
