impl<'a, T> Stack<'a, T> {
    ///The signal `on_pushed`.
    ///
    ///Listener: `|_: &Stack<'a, T>, _: &'a T|`
    ///
    ///The long `fn` type above is written `shape!(fn(&Stack<'a, T>, &'a T))`.
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_pushed(
        &self,
    ) -> &::signals_runtime::sync::ScopedSignal<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Stack<'a, T>,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Fixed<
                    'a,
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = T,
                    > + 'static,
                >,
            >,
        ),
    > {
        ::signals_runtime::sync::Emitter::scoped_signal(&self.1.on_pushed)
    }
    /// Emits a signal, as in `self.emit().name(arguments)`.
    #[inline]
    #[must_use = "nothing is emitted until a signal's method is called"]
    pub(crate) fn emit(&self) -> &StackSignals<'a, T> {
        &self.1
    }
    /// A weak handle that emits these signals, for a callback or a thread.
    #[must_use]
    pub(crate) fn emitter(&self) -> StackEmitter<'a, T> {
        StackEmitter {
            on_pushed: ::signals_runtime::sync::Emitter::downgrade(&self.1.on_pushed),
            __marker: ::core::marker::PhantomData,
        }
    }
}
///The emitters of the signals of `Stack`.
pub struct StackSignals<'a, T> {
    ///The owner's side of `on_pushed`.
    pub(crate) on_pushed: ::signals_runtime::sync::Emitter<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Stack<'a, T>,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Fixed<
                    'a,
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = T,
                    > + 'static,
                >,
            >,
        ),
    >,
    __marker: ::core::marker::PhantomData<fn() -> (&'a (), *const T)>,
}
const _: () = {
    fn arg0() {}
    fn arg1() {}
    impl<'a, T> StackSignals<'a, T> {
        /// Signals without listeners.
        #[must_use]
        pub const fn new() -> Self {
            Self {
                on_pushed: ::signals_runtime::sync::Emitter::new(),
                __marker: ::core::marker::PhantomData,
            }
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_pushed`.
        #[inline]
        pub(crate) fn on_pushed(&self, arg0: &Stack<'a, T>, arg1: &'a T) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Stack",
                "on_pushed",
            );
            ::signals_runtime::__private::sync::Emit::emit(&self.on_pushed, (arg0, arg1))
        }
    }
};
impl<'a, T> ::core::fmt::Debug for StackSignals<'a, T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "StackSignals { .. }")
    }
}
#[automatically_derived]
impl<'a, T> ::core::default::Default for StackSignals<'a, T> {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<'a, T> ::core::clone::Clone for StackSignals<'a, T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<'a, T> ::core::cmp::PartialEq for StackSignals<'a, T> {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl<'a, T> ::core::cmp::Eq for StackSignals<'a, T> {}
#[automatically_derived]
impl<'a, T> ::core::cmp::PartialOrd for StackSignals<'a, T> {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl<'a, T> ::core::cmp::Ord for StackSignals<'a, T> {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl<'a, T> ::core::hash::Hash for StackSignals<'a, T> {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
/**A handle that emits the signals of one `Stack`, and cannot observe them.

It is weak: once the owner is dropped, it acts as if there were no listeners.*/
pub struct StackEmitter<'a, T> {
    on_pushed: ::signals_runtime::sync::WeakEmitter<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Stack<'a, T>,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Fixed<
                    'a,
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = T,
                    > + 'static,
                >,
            >,
        ),
    >,
    __marker: ::core::marker::PhantomData<fn() -> (&'a (), *const T)>,
}
const _: () = {
    fn arg0() {}
    fn arg1() {}
    impl<'a, T> StackEmitter<'a, T> {
        /// Whether the owner has been dropped.
        #[must_use]
        pub fn owner_is_gone(&self) -> ::core::primitive::bool {
            if !::signals_runtime::sync::WeakEmitter::owner_is_gone(&self.on_pushed) {
                return false;
            }
            true
        }
        ///Emits `on_pushed`.
        #[inline]
        pub fn on_pushed(&self, arg0: &Stack<'a, T>, arg1: &'a T) {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Stack",
                "on_pushed",
            );
            ::signals_runtime::__private::sync::Emit::emit(&self.on_pushed, (arg0, arg1))
        }
    }
};
#[automatically_derived]
impl<'a, T> ::core::clone::Clone for StackEmitter<'a, T> {
    fn clone(&self) -> Self {
        Self {
            on_pushed: ::core::clone::Clone::clone(&self.on_pushed),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl<'a, T> ::core::fmt::Debug for StackEmitter<'a, T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "StackEmitter { .. }")
    }
}
