struct Slider<T> {
    /// How loud it is.
    volume: State<f32>,
    /// The emitters of this struct's signals.
    signals: SliderSignals<T>,
}
impl<T> Slider<T> {
    ///The signal `on_moved`.
    ///
    ///Listener: `|_: &T|`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    fn on_moved(&self) -> &::signals_runtime::ScopedSignal<fn(&T)> {
        ::signals_runtime::Emitter::scoped_signal(&self.signals.on_moved)
    }
    /// How loud it is.
    ///
    /// Listener: `|new: &f32, old: &f32|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    fn volume(&self) -> &::signals_runtime::StateSignal<f32> {
        ::signals_runtime::__private::local::state_signal::<f32>(&self.volume)
    }
    /// Emits a signal, as in `self.emit().name(arguments)`.
    #[inline]
    #[must_use = "nothing is emitted until a signal's method is called"]
    fn emit(&self) -> &SliderSignals<T> {
        &self.signals
    }
    /// A weak handle that emits these signals, for a callback or a thread.
    #[must_use]
    fn emitter(&self) -> SliderEmitter<T> {
        SliderEmitter {
            on_moved: ::signals_runtime::Emitter::downgrade(&self.signals.on_moved),
            __marker: ::core::marker::PhantomData,
        }
    }
}
///The emitters of the signals of `Slider`.
struct SliderSignals<T> {
    ///The owner's side of `on_moved`.
    on_moved: ::signals_runtime::Emitter<fn(&T)>,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
const _: () = {
    fn arg0() {}
    impl<T> SliderSignals<T> {
        /// Signals without listeners.
        #[must_use]
        pub const fn new() -> Self {
            Self {
                on_moved: ::signals_runtime::Emitter::new(),
                __marker: ::core::marker::PhantomData,
            }
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_moved`.
        #[inline]
        fn on_moved(&self, arg0: T) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Slider",
                "on_moved",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_moved, (&arg0,))
        }
    }
};
impl<T> ::core::fmt::Debug for SliderSignals<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "SliderSignals { .. }")
    }
}
#[automatically_derived]
impl<T> ::core::default::Default for SliderSignals<T> {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<T> ::core::clone::Clone for SliderSignals<T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<T> ::core::cmp::PartialEq for SliderSignals<T> {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl<T> ::core::cmp::Eq for SliderSignals<T> {}
#[automatically_derived]
impl<T> ::core::cmp::PartialOrd for SliderSignals<T> {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl<T> ::core::cmp::Ord for SliderSignals<T> {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl<T> ::core::hash::Hash for SliderSignals<T> {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
/**A handle that emits the signals of one `Slider`, and cannot observe them.

It is weak: once the owner is dropped, it acts as if there were no listeners.*/
struct SliderEmitter<T> {
    on_moved: ::signals_runtime::WeakEmitter<fn(&T)>,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
const _: () = {
    fn arg0() {}
    impl<T> SliderEmitter<T> {
        /// Whether the owner has been dropped.
        #[must_use]
        pub fn owner_is_gone(&self) -> ::core::primitive::bool {
            if !::signals_runtime::WeakEmitter::owner_is_gone(&self.on_moved) {
                return false;
            }
            true
        }
        ///Emits `on_moved`.
        #[inline]
        pub fn on_moved(&self, arg0: T) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Slider",
                "on_moved",
            );
            ::signals_runtime::__private::local::Emit::emit(&self.on_moved, (&arg0,))
        }
    }
};
#[automatically_derived]
impl<T> ::core::clone::Clone for SliderEmitter<T> {
    fn clone(&self) -> Self {
        Self {
            on_moved: ::core::clone::Clone::clone(&self.on_moved),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl<T> ::core::fmt::Debug for SliderEmitter<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "SliderEmitter { .. }")
    }
}
#[automatically_derived]
impl<T> ::signals_runtime::Reflect for Slider<T>
where
    for<'__r, '__a, '__b, '__c> (T): ::core::fmt::Debug,
{
    fn signals(&self) -> &'static [::signals_runtime::SignalInfo] {
        const {
            &[
                ::signals_runtime::__private::signal_info(
                    "on_moved",
                    &["T"],
                    ::core::concat!(),
                ),
                ::signals_runtime::__private::signal_info(
                    "volume",
                    &["f32", "f32"],
                    ::core::concat!("", "How loud it is."),
                ),
            ]
        }
    }
    fn __observe(
        &self,
        __name: &::core::primitive::str,
        __observer: ::signals_runtime::__private::local::Observer,
    ) -> ::core::option::Option<::signals_runtime::Connection> {
        match __name {
            "on_moved" => {
                ::core::option::Option::Some(
                    ::signals_runtime::__private::local::observe(
                        ::signals_runtime::Emitter::signal(&self.signals.on_moved),
                        move |__arg0| __observer("on_moved", &[&__arg0]),
                    ),
                )
            }
            "volume" => {
                ::core::option::Option::Some(
                    ::signals_runtime::__private::local::observe(
                        ({
                            let __state = Self::volume(self);
                            __state
                        }),
                        move |__arg0, __arg1| __observer("volume", &[&__arg0, &__arg1]),
                    ),
                )
            }
            _ => ::core::option::Option::None,
        }
    }
}
const _: () = {
    fn name() {}
    fn listener() {}
    impl<T> Slider<T>
    where
        for<'__r, '__a, '__b, '__c> (T): ::core::fmt::Debug,
    {
        /// Observes the arguments of the signal or state with this name.
        ///
        /// # Errors
        ///
        /// If there is none. The error suggests the nearest name.
        #[track_caller]
        fn connect_by_name(
            &self,
            name: &::core::primitive::str,
            listener: impl ::core::ops::Fn(&[&dyn ::core::fmt::Debug]) + 'static,
        ) -> ::core::result::Result<
            ::signals_runtime::Connection,
            ::signals_runtime::UnknownSignal,
        >
        where
            Self: ::core::marker::Sized,
        {
            <dyn ::signals_runtime::Reflect>::connect_by_name(self, name, listener)
        }
        /// Observes every signal and state, by its name and arguments, under one connection.
        #[track_caller]
        fn connect_all(
            &self,
            listener: impl ::core::ops::Fn(
                &::core::primitive::str,
                &[&dyn ::core::fmt::Debug],
            ) + 'static,
        ) -> ::signals_runtime::Connection
        where
            Self: ::core::marker::Sized,
        {
            <dyn ::signals_runtime::Reflect>::connect_all(self, listener)
        }
    }
};
