pub struct Job<T> {
    progress: State<u8>,
    /// The emitters of this struct's signals.
    signals: JobSignals<T>,
}
impl<T> Job<T> {
    ///The signal `on_line`.
    ///
    ///Listener: `|_: &str|`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_line(&self) -> &::signals_runtime::Signal<fn(&str)> {
        ::signals_runtime::Emitter::signal(&self.signals.on_line)
    }
    ///The signal `on_close`.
    ///
    ///Listener: `|id: &u64| -> ControlFlow<T>`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_close(
        &self,
    ) -> &::signals_runtime::ScopedSignal<fn(&u64) -> ControlFlow<T>> {
        ::signals_runtime::Emitter::scoped_signal(&self.signals.on_close)
    }
    ///The signal `on_poll`.
    ///
    ///Listener: `|| -> u8`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
    pub fn on_poll(&self) -> &::signals_runtime::Signal<fn() -> u8> {
        ::signals_runtime::Emitter::signal(&self.signals.on_poll)
    }
    ///The state `progress`.
    ///
    ///Listener: `|new: &u8, old: &u8|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub fn progress(&self) -> &::signals_runtime::StateSignal<u8> {
        ::signals_runtime::__private::local::state_signal::<u8>(&self.progress)
    }
    /// Emits a signal, as in `self.emit().name(arguments)`.
    #[inline]
    #[must_use = "nothing is emitted until a signal's method is called"]
    fn emit(&self) -> &JobSignals<T> {
        &self.signals
    }
    /// A weak handle that emits these signals, for a callback or a thread.
    #[must_use]
    fn emitter(&self) -> JobEmitter<T> {
        JobEmitter {
            on_line: ::signals_runtime::Emitter::downgrade(&self.signals.on_line),
            on_close: ::signals_runtime::Emitter::downgrade(&self.signals.on_close),
            on_poll: ::signals_runtime::Emitter::downgrade(&self.signals.on_poll),
            __marker: ::core::marker::PhantomData,
        }
    }
}
///The emitters of the signals of `Job`.
pub struct JobSignals<T> {
    ///The owner's side of `on_line`.
    on_line: ::signals_runtime::Emitter<fn(&str)>,
    ///The owner's side of `on_close`.
    on_close: ::signals_runtime::Emitter<fn(&u64) -> ControlFlow<T>>,
    ///The owner's side of `on_poll`.
    on_poll: ::signals_runtime::Emitter<fn() -> u8>,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
const _: () = {
    fn arg0() {}
    impl<T> JobSignals<T> {
        /// Signals without listeners.
        #[must_use]
        pub const fn new() -> Self {
            Self {
                on_line: ::signals_runtime::Emitter::new(),
                on_close: ::signals_runtime::Emitter::new(),
                on_poll: ::signals_runtime::Emitter::new(),
                __marker: ::core::marker::PhantomData,
            }
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_line`.
        #[inline]
        fn on_line(&self, arg0: &str) {
            let __span = ::signals_runtime::__private::EmitSpan::enter("Job", "on_line");
            ::signals_runtime::__private::local::Emit::emit(&self.on_line, (arg0,))
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_close` until a listener breaks.
        #[inline]
        fn on_close(&self, id: u64) -> ControlFlow<T> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Job",
                "on_close",
            );
            ::signals_runtime::__private::local::Emit::emit_until(&self.on_close, (&id,))
        }
        #[deny(elided_lifetimes_in_paths)]
        ///Emits `on_poll`, and returns each listener's reply.
        #[inline]
        fn on_poll(&self) -> ::signals_runtime::__private::Vec<u8> {
            let __span = ::signals_runtime::__private::EmitSpan::enter("Job", "on_poll");
            ::signals_runtime::__private::local::Emit::collect(&self.on_poll, ())
        }
    }
};
impl<T> ::core::fmt::Debug for JobSignals<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "JobSignals { .. }")
    }
}
#[automatically_derived]
impl<T> ::core::default::Default for JobSignals<T> {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<T> ::core::clone::Clone for JobSignals<T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl<T> ::core::cmp::PartialEq for JobSignals<T> {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl<T> ::core::cmp::Eq for JobSignals<T> {}
#[automatically_derived]
impl<T> ::core::cmp::PartialOrd for JobSignals<T> {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl<T> ::core::cmp::Ord for JobSignals<T> {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl<T> ::core::hash::Hash for JobSignals<T> {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
/**A handle that emits the signals of one `Job`, and cannot observe them.

It is weak: once the owner is dropped, it acts as if there were no listeners.*/
pub struct JobEmitter<T> {
    on_line: ::signals_runtime::WeakEmitter<fn(&str)>,
    on_close: ::signals_runtime::WeakEmitter<fn(&u64) -> ControlFlow<T>>,
    on_poll: ::signals_runtime::WeakEmitter<fn() -> u8>,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
const _: () = {
    fn arg0() {}
    impl<T> JobEmitter<T> {
        /// Whether the owner has been dropped.
        #[must_use]
        pub fn owner_is_gone(&self) -> ::core::primitive::bool {
            if !::signals_runtime::WeakEmitter::owner_is_gone(&self.on_poll) {
                return false;
            }
            true
        }
        ///Emits `on_line`.
        #[inline]
        pub fn on_line(&self, arg0: &str) {
            let __span = ::signals_runtime::__private::EmitSpan::enter("Job", "on_line");
            ::signals_runtime::__private::local::Emit::emit(&self.on_line, (arg0,))
        }
        ///Emits `on_close` until a listener breaks.
        #[inline]
        pub fn on_close(&self, id: u64) -> ControlFlow<T> {
            let __span = ::signals_runtime::__private::EmitSpan::enter(
                "Job",
                "on_close",
            );
            ::signals_runtime::__private::local::Emit::emit_until(&self.on_close, (&id,))
        }
        ///Emits `on_poll`, and returns each listener's reply.
        #[inline]
        pub fn on_poll(&self) -> ::signals_runtime::__private::Vec<u8> {
            let __span = ::signals_runtime::__private::EmitSpan::enter("Job", "on_poll");
            ::signals_runtime::__private::local::Emit::collect(&self.on_poll, ())
        }
    }
};
#[automatically_derived]
impl<T> ::core::clone::Clone for JobEmitter<T> {
    fn clone(&self) -> Self {
        Self {
            on_line: ::core::clone::Clone::clone(&self.on_line),
            on_close: ::core::clone::Clone::clone(&self.on_close),
            on_poll: ::core::clone::Clone::clone(&self.on_poll),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl<T> ::core::fmt::Debug for JobEmitter<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "JobEmitter { .. }")
    }
}
#[automatically_derived]
impl<T> ::signals_bridge::Remote for Job<T>
where
    T: 'static,
    for<'__a, '__b, '__c> T: ::signals_bridge::__private::Travels,
{
    type Connections = ::signals_runtime::ConnectionSet;
    fn __entries() -> ::signals_runtime::__private::Vec<
        ::signals_bridge::__private::Entry,
    > {
        <JobMirror<T> as ::signals_bridge::Mirror>::__entries()
    }
    fn __export(
        &self,
        __exporter: &mut ::signals_bridge::__private::Exporter<'_>,
    ) -> ::core::result::Result<
        ::signals_runtime::ConnectionSet,
        ::signals_bridge::Fault,
    > {
        let __connections = ::signals_runtime::ConnectionSet::new();
        {
            let __sender = ::signals_bridge::__private::Exporter::signal(
                __exporter,
                "on_line",
            );
            ::signals_runtime::ConnectionSet::add(
                &__connections,
                ::signals_runtime::Signal::connect(
                    ::signals_runtime::Emitter::signal(&self.signals.on_line),
                    move |__arg0| {
                        (&__sender)
                            .send(|__frame| {
                                ::signals_bridge::__private::by_reference::<str>()
                                    .write(__frame, __arg0);
                            })
                    },
                ),
            );
        }
        {
            let __sender = ::signals_bridge::__private::Exporter::signal(
                __exporter,
                "on_close",
            );
            ::signals_runtime::ConnectionSet::add(
                &__connections,
                ::signals_runtime::__private::local::observe(
                    ::signals_runtime::Emitter::signal(&self.signals.on_close),
                    move |__arg0| (&__sender).keep(),
                ),
            );
        }
        {
            let __sender = ::signals_bridge::__private::Exporter::signal(
                __exporter,
                "on_poll",
            );
            ::signals_runtime::ConnectionSet::add(
                &__connections,
                ::signals_runtime::__private::local::observe(
                    ::signals_runtime::Emitter::signal(&self.signals.on_poll),
                    move || (&__sender).keep(),
                ),
            );
        }
        {
            let (__sender, __state) = (
                ::signals_bridge::__private::Exporter::state(__exporter, "progress"),
                Self::progress(self),
            );
            ::signals_runtime::ConnectionSet::add(
                &__connections,
                ::signals_runtime::Signal::connect(
                    __state,
                    move |__arg0, _| {
                        (&__sender)
                            .send(|__frame| {
                                ::signals_bridge::__private::by_value::<u8>()
                                    .write(__frame, __arg0);
                            })
                    },
                ),
            );
            ::signals_runtime::StateSignal::with(
                __state,
                |__arg0| ::signals_bridge::__private::Exporter::current(
                    __exporter,
                    "progress",
                    |__frame| {
                        ::signals_bridge::__private::by_value::<u8>()
                            .write(__frame, __arg0);
                    },
                ),
            )?;
        }
        ::core::result::Result::Ok(__connections)
    }
}
/**The signals and states of a `Job` at the other end of a link. It cannot emit.

`Link::mirror` makes one. Its clones share their listeners.*/
pub struct JobMirror<T> {
    __far_on_line: ::signals_runtime::__private::Rc<
        ::signals_runtime::Emitter<fn(&str)>,
    >,
    __far_on_close: ::signals_runtime::__private::Rc<
        ::signals_runtime::Emitter<fn(&u64) -> ControlFlow<T>>,
    >,
    __far_on_poll: ::signals_runtime::__private::Rc<
        ::signals_runtime::Emitter<fn() -> u8>,
    >,
    __far_progress: ::signals_runtime::__private::Rc<::signals_runtime::State<u8>>,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
impl<T> JobMirror<T> {
    ///The signal `on_line`.
    ///
    ///Listener: `|_: &str|`
    #[inline]
    #[must_use = "this only returns the observers' side; connect a listener to it"]
    pub fn on_line(&self) -> &::signals_runtime::Signal<fn(&str)> {
        ::signals_runtime::Emitter::signal(&*self.__far_on_line)
    }
    ///The signal `on_close`.
    ///
    ///Listener: `|id: &u64| -> ControlFlow<T>`
    #[inline]
    #[must_use = "this only returns the observers' side; connect a listener to it"]
    pub fn on_close(
        &self,
    ) -> &::signals_runtime::ScopedSignal<fn(&u64) -> ControlFlow<T>> {
        ::signals_runtime::Emitter::scoped_signal(&*self.__far_on_close)
    }
    ///The signal `on_poll`.
    ///
    ///Listener: `|| -> u8`
    #[inline]
    #[must_use = "this only returns the observers' side; connect a listener to it"]
    pub fn on_poll(&self) -> &::signals_runtime::Signal<fn() -> u8> {
        ::signals_runtime::Emitter::signal(&*self.__far_on_poll)
    }
    ///The state `progress`.
    ///
    ///Listener: `|new: &u8, old: &u8|`
    #[inline]
    #[must_use = "this only returns the observers' side; connect a listener to it"]
    pub fn progress(&self) -> &::signals_runtime::StateSignal<u8> {
        ::signals_runtime::__private::local::state_signal::<u8>(&*self.__far_progress)
    }
}
#[automatically_derived]
impl<T> ::core::clone::Clone for JobMirror<T> {
    fn clone(&self) -> Self {
        Self {
            __far_on_line: ::core::clone::Clone::clone(&self.__far_on_line),
            __far_on_close: ::core::clone::Clone::clone(&self.__far_on_close),
            __far_on_poll: ::core::clone::Clone::clone(&self.__far_on_poll),
            __far_progress: ::core::clone::Clone::clone(&self.__far_progress),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl<T> ::core::fmt::Debug for JobMirror<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "JobMirror { .. }")
    }
}
#[automatically_derived]
impl<T> ::signals_bridge::Mirror for JobMirror<T>
where
    T: 'static,
    for<'__a, '__b, '__c> T: ::signals_bridge::__private::Travels,
{
    fn __entries() -> ::signals_runtime::__private::Vec<
        ::signals_bridge::__private::Entry,
    > {
        ::core::convert::From::from([
            ::signals_bridge::__private::Entry::signal(
                "on_line",
                &[::signals_bridge::__private::by_reference::<str>().shape()],
            ),
            ::signals_bridge::__private::Entry::signal(
                    "on_close",
                    &[::signals_bridge::__private::by_value::<u64>().shape()],
                )
                .breaking(&::signals_bridge::__private::by_value::<T>().shape()),
            ::signals_bridge::__private::Entry::signal("on_poll", &[])
                .replying(&::signals_bridge::__private::by_value::<u8>().shape()),
            ::signals_bridge::__private::Entry::state(
                "progress",
                &::signals_bridge::__private::by_value::<u8>().shape(),
            ),
        ])
    }
    fn __new(
        __states: &mut ::signals_bridge::__private::InitialStates<'_>,
    ) -> ::core::result::Result<Self, ::signals_bridge::Error> {
        ::core::result::Result::Ok(Self {
            __far_on_line: ::signals_runtime::__private::Rc::new(
                ::signals_runtime::Emitter::new(),
            ),
            __far_on_close: ::signals_runtime::__private::Rc::new(
                ::signals_runtime::Emitter::new(),
            ),
            __far_on_poll: ::signals_runtime::__private::Rc::new(
                ::signals_runtime::Emitter::new(),
            ),
            __far_progress: ::signals_runtime::__private::Rc::new(
                ::signals_runtime::State::new(
                    ::signals_bridge::__private::InitialStates::take(
                        __states,
                        "progress",
                        ::signals_bridge::__private::by_value::<u8>(),
                    )?,
                ),
            ),
            __marker: ::core::marker::PhantomData,
        })
    }
}
#[automatically_derived]
impl<T> ::signals_bridge::__private::Receiver for JobMirror<T>
where
    T: 'static,
    for<'__a, '__b, '__c> T: ::signals_bridge::__private::Travels,
{
    fn __receive(
        &self,
        __call: &mut ::signals_bridge::__private::Call<'_>,
    ) -> ::core::result::Result<(), ::signals_bridge::Fault> {
        match ::signals_bridge::__private::Call::name(__call) {
            "on_line" => {
                let __arg0 = (&::signals_bridge::__private::by_reference::<str>())
                    .read(__call)?;
                ::signals_bridge::__private::Call::finish(__call)?;
                ::signals_runtime::__private::local::Emit::emit(
                    &*self.__far_on_line,
                    (&*__arg0,),
                );
            }
            "on_close" => {
                let __arg0 = (&::signals_bridge::__private::by_value::<u64>())
                    .read(__call)?;
                ::signals_bridge::__private::Call::finish(__call)?;
                ::signals_bridge::__private::Call::set_has_listeners(
                    __call,
                    ::signals_runtime::Signal::has_listeners(
                        ::signals_runtime::Emitter::signal(&*self.__far_on_close),
                    ),
                );
                ::signals_bridge::__private::by_value::<T>()
                    .reply(
                        __call,
                        ::signals_runtime::__private::local::Emit::emit_until(
                                &*self.__far_on_close,
                                (&__arg0,),
                            )
                            .break_value(),
                    );
            }
            "on_poll" => {
                ::signals_bridge::__private::Call::finish(__call)?;
                ::signals_bridge::__private::Call::set_has_listeners(
                    __call,
                    ::signals_runtime::Signal::has_listeners(
                        ::signals_runtime::Emitter::signal(&*self.__far_on_poll),
                    ),
                );
                ::signals_bridge::__private::by_value::<u8>()
                    .reply(
                        __call,
                        ::signals_runtime::__private::local::Emit::collect(
                            &*self.__far_on_poll,
                            (),
                        ),
                    );
            }
            "progress" => {
                let __arg0 = (&::signals_bridge::__private::by_value::<u8>())
                    .read(__call)?;
                ::signals_bridge::__private::Call::finish(__call)?;
                ::signals_runtime::State::set(&*self.__far_progress, __arg0);
            }
            _ => {}
        }
        ::core::result::Result::Ok(())
    }
    fn __end(&self, _: ::signals_bridge::__private::Ending) {
        ::signals_runtime::__private::local::Close::close(&*self.__far_on_line);
        ::signals_runtime::__private::local::Close::close(&*self.__far_on_close);
        ::signals_runtime::__private::local::Close::close(&*self.__far_on_poll);
        ::signals_runtime::__private::local::Close::close(&*self.__far_progress);
    }
}
///Sends the requests of a `Job` to the listeners at the other end of one link.
pub struct JobRequests<T> {
    __link: ::signals_bridge::LinkHandle,
    __marker: ::core::marker::PhantomData<fn() -> (*const T,)>,
}
const _: () = {
    fn arg0() {}
    impl<T> JobRequests<T>
    where
        T: 'static,
        for<'__a, '__b, '__c> T: ::signals_bridge::__private::Travels,
    {
        ///Sends `on_close` now, and gives the replies to await.
        pub fn on_close(&self, id: u64) -> ::signals_bridge::Reply<ControlFlow<T>> {
            self.__link
                .__ask(
                    "on_close",
                    |__frame| {
                        ::signals_bridge::__private::by_value::<u64>()
                            .write(__frame, &id);
                    },
                    |__call| {
                        ::signals_bridge::__private::by_value::<T>().read_break(__call)
                    },
                )
        }
        ///Sends `on_poll` now, and gives the replies to await.
        pub fn on_poll(
            &self,
        ) -> ::signals_bridge::Reply<::signals_runtime::__private::Vec<u8>> {
            self.__link
                .__ask(
                    "on_poll",
                    |__frame| {},
                    |__call| {
                        ::signals_bridge::__private::by_value::<u8>().read_all(__call)
                    },
                )
        }
    }
};
const _: () = {
    fn link() {}
    impl<T> Job<T> {
        /// Asks the mirror's listeners, as in `self.ask(&link).name(arguments).await`.
        #[must_use = "nothing is asked until a signal's method is called"]
        fn ask(&self, link: &::signals_bridge::LinkHandle) -> JobRequests<T> {
            JobRequests {
                __link: ::core::clone::Clone::clone(link),
                __marker: ::core::marker::PhantomData,
            }
        }
    }
};
#[automatically_derived]
impl<T> ::core::clone::Clone for JobRequests<T> {
    fn clone(&self) -> Self {
        Self {
            __link: ::core::clone::Clone::clone(&self.__link),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl<T> ::core::fmt::Debug for JobRequests<T> {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "JobRequests { .. }")
    }
}
