#[derive(Serialize)]
pub struct Particle {
    #[serde(skip)]
    signals: Events,
}
impl Particle {
    /**
        Indented, as block comments are.
    */
    ///
    ///        Listener: `|canvas: &mut (dyn Canvas + '_), owner: &Particle, r#type: &Cow<'_, str>| -> bool`
    ///
    ///        The long `fn` type above is written `shape!(fn(&mut dyn Canvas, &Particle, &Cow<'_, str>) -> bool)`.
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_paint(
        &self,
    ) -> &::signals_runtime::Signal<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Mut<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = <&'__a (dyn Canvas) as ::core::ops::Deref>::Target,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Particle,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Cow<'__b, str>,
                    > + 'static,
                >,
            >,
        ) -> bool,
    > {
        ::signals_runtime::Emitter::signal(&self.signals.on_paint)
    }
    /// Emits a signal, as in `self.emit().name(arguments)`.
    #[inline]
    #[must_use = "nothing is emitted until a signal's method is called"]
    fn emit(&self) -> &Events {
        &self.signals
    }
    /// A weak handle that emits these signals, for a callback or a thread.
    #[must_use]
    fn emitter(&self) -> Handle {
        Handle {
            on_paint: ::signals_runtime::Emitter::downgrade(&self.signals.on_paint),
            __marker: ::core::marker::PhantomData,
        }
    }
}
///The emitters of the signals of `Particle`.
pub(crate) struct Events {
    ///The owner's side of `on_paint`.
    on_paint: ::signals_runtime::Emitter<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Mut<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = <&'__a (dyn Canvas) as ::core::ops::Deref>::Target,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Particle,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Cow<'__b, str>,
                    > + 'static,
                >,
            >,
        ) -> bool,
    >,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
impl Events {
    /// Signals without listeners.
    #[must_use]
    pub const fn new() -> Self {
        Self {
            on_paint: ::signals_runtime::Emitter::new(),
            __marker: ::core::marker::PhantomData,
        }
    }
    #[deny(elided_lifetimes_in_paths)]
    ///Emits `on_paint`, and returns each listener's reply.
    #[inline]
    fn on_paint(
        &self,
        canvas: &mut dyn Canvas,
        owner: &Particle,
        r#type: Cow<'_, str>,
    ) -> ::signals_runtime::__private::Vec<bool> {
        let __span = ::signals_runtime::__private::EmitSpan::enter(
            "Particle",
            "on_paint",
        );
        ::signals_runtime::__private::local::Emit::collect(
            &self.on_paint,
            (canvas, owner, &r#type),
        )
    }
}
impl ::core::fmt::Debug for Events {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "Events { .. }")
    }
}
#[automatically_derived]
impl ::core::default::Default for Events {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::clone::Clone for Events {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::cmp::PartialEq for Events {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl ::core::cmp::Eq for Events {}
#[automatically_derived]
impl ::core::cmp::PartialOrd for Events {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl ::core::cmp::Ord for Events {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl ::core::hash::Hash for Events {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
/**A handle that emits the signals of one `Particle`, and cannot observe them.

It is weak: once the owner is dropped, it acts as if there were no listeners.*/
pub(crate) struct Handle {
    on_paint: ::signals_runtime::WeakEmitter<
        fn(
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Mut<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = <&'__a (dyn Canvas) as ::core::ops::Deref>::Target,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Particle,
                    > + 'static,
                >,
            >,
            ::signals_runtime::__private::Lent<
                ::signals_runtime::__private::Ref<
                    dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                        '__r,
                        '__a,
                        '__b,
                        '__c,
                        Type = Cow<'__b, str>,
                    > + 'static,
                >,
            >,
        ) -> bool,
    >,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
impl Handle {
    /// Whether the owner has been dropped.
    #[must_use]
    pub fn owner_is_gone(&self) -> ::core::primitive::bool {
        if !::signals_runtime::WeakEmitter::owner_is_gone(&self.on_paint) {
            return false;
        }
        true
    }
    ///Emits `on_paint`, and returns each listener's reply.
    #[inline]
    pub fn on_paint(
        &self,
        canvas: &mut dyn Canvas,
        owner: &Particle,
        r#type: Cow<'_, str>,
    ) -> ::signals_runtime::__private::Vec<bool> {
        let __span = ::signals_runtime::__private::EmitSpan::enter(
            "Particle",
            "on_paint",
        );
        ::signals_runtime::__private::local::Emit::collect(
            &self.on_paint,
            (canvas, owner, &r#type),
        )
    }
}
#[automatically_derived]
impl ::core::clone::Clone for Handle {
    fn clone(&self) -> Self {
        Self {
            on_paint: ::core::clone::Clone::clone(&self.on_paint),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl ::core::fmt::Debug for Handle {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "Handle { .. }")
    }
}
