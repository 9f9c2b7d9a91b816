pub struct Queue {
    /// The emitters of this struct's signals.
    signals: QueueSignals,
}
impl Queue {}
///The emitters of the signals of `Queue`.
pub struct QueueSignals {
    __alive: ::signals_runtime::sync::Emitter<fn()>,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
const _: () = {
    fn arg0() {}
    fn arg1() {}
    impl QueueSignals {
        /// Signals without listeners.
        #[must_use]
        pub const fn new() -> Self {
            Self {
                __alive: <::signals_runtime::sync::Emitter<fn()>>::new(),
                __marker: ::core::marker::PhantomData,
            }
        }
    }
};
impl ::core::fmt::Debug for QueueSignals {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "QueueSignals { .. }")
    }
}
#[automatically_derived]
impl ::core::default::Default for QueueSignals {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::clone::Clone for QueueSignals {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::cmp::PartialEq for QueueSignals {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl ::core::cmp::Eq for QueueSignals {}
#[automatically_derived]
impl ::core::cmp::PartialOrd for QueueSignals {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl ::core::cmp::Ord for QueueSignals {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl ::core::hash::Hash for QueueSignals {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
#[automatically_derived]
impl<__Answerer: QueueCalls> ::signals_bridge::Remote<__Answerer> for Queue {
    type Connections = ::signals_runtime::sync::ConnectionSet;
    fn __entries() -> ::signals_runtime::__private::Vec<
        ::signals_bridge::__private::Entry,
    > {
        <QueueMirror as ::signals_bridge::Mirror>::__entries()
    }
    fn __export(
        &self,
        __exporter: &mut ::signals_bridge::__private::Exporter<'_>,
    ) -> ::core::result::Result<
        ::signals_runtime::sync::ConnectionSet,
        ::signals_bridge::Fault,
    > {
        let __connections = ::signals_runtime::sync::ConnectionSet::new();
        let __sender = ::signals_bridge::__private::Exporter::signal(__exporter, "");
        ::signals_runtime::sync::ConnectionSet::add(
            &__connections,
            ::signals_runtime::sync::Signal::connect(
                ::signals_runtime::sync::Emitter::signal(&self.signals.__alive),
                move || (&__sender).keep(),
            ),
        );
        ::core::result::Result::Ok(__connections)
    }
}
/**The signals and states of a `Queue` at the other end of a link. It cannot emit.

`Link::mirror` makes one. Its clones share their listeners.*/
pub struct QueueMirror {
    __caller: ::signals_bridge::__private::Caller,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
impl QueueMirror {}
#[automatically_derived]
impl ::core::clone::Clone for QueueMirror {
    fn clone(&self) -> Self {
        Self {
            __caller: ::core::clone::Clone::clone(&self.__caller),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl ::core::fmt::Debug for QueueMirror {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "QueueMirror { .. }")
    }
}
#[automatically_derived]
impl ::signals_bridge::Mirror for QueueMirror {
    fn __entries() -> ::signals_runtime::__private::Vec<
        ::signals_bridge::__private::Entry,
    > {
        ::core::convert::From::from([
            ::signals_bridge::__private::Entry::call(
                "add",
                &[
                    ::signals_bridge::__private::by_reference::<str>().shape(),
                    ::signals_bridge::__private::by_value::<u8>().shape(),
                ],
                &::signals_bridge::__private::by_value::<Result<u64, String>>().shape(),
            ),
        ])
    }
    fn __new(
        __states: &mut ::signals_bridge::__private::InitialStates<'_>,
    ) -> ::core::result::Result<Self, ::signals_bridge::Error> {
        let _: ::core::marker::PhantomData<Queue>;
        ::core::result::Result::Ok(Self {
            __caller: ::signals_bridge::__private::InitialStates::caller(__states),
            __marker: ::core::marker::PhantomData,
        })
    }
}
#[automatically_derived]
impl ::signals_bridge::__private::Receiver for QueueMirror {
    fn __receive(
        &self,
        __call: &mut ::signals_bridge::__private::Call<'_>,
    ) -> ::core::result::Result<(), ::signals_bridge::Fault> {
        match ::signals_bridge::__private::Call::name(__call) {
            "add" => {
                ::core::result::Result::Err(
                    ::signals_bridge::__private::Call::unknown(__call),
                )?
            }
            _ => {}
        }
        ::core::result::Result::Ok(())
    }
    fn __end(&self, _: ::signals_bridge::__private::Ending) {
        ::signals_bridge::__private::Caller::end(&self.__caller);
    }
}
///Answers the calls of a `Queue`. Write each method as an `async fn`, and give the value to `Link::export_with`.
#[diagnostic::on_unimplemented(
    message = "`Queue` has calls, so it is exported only with an answerer",
    label = "this needs a value that implements `QueueCalls`",
    note = "implement `QueueCalls` for a type, and write `export_with(&owner, answerer)`"
)]
pub trait QueueCalls {
    ///Answers `add`.
    fn add(
        &self,
        name: &str,
        arg1: u8,
    ) -> impl ::core::future::Future<
        Output = Result<u64, String>,
    > + ::core::marker::Send;
}
#[automatically_derived]
impl<__Answerer: QueueCalls> ::signals_bridge::__private::RemoteWith<__Answerer>
for Queue
where
    __Answerer: 'static + ::core::marker::Send + ::core::marker::Sync,
{
    type Answerer = ::signals_bridge::__private::SharedAnswerer;
    fn __answerer(
        __answerer: __Answerer,
    ) -> ::signals_bridge::__private::SharedAnswerer {
        let __answerer = ::signals_runtime::__private::Arc::new(__answerer);
        ::signals_bridge::__private::SharedAnswerer::new(move |__call, __reply_to| {
            let __answerer = ::core::clone::Clone::clone(&__answerer);
            match ::signals_bridge::__private::Call::name(__call) {
                "add" => {
                    let __arg0 = (&::signals_bridge::__private::by_reference::<str>())
                        .read(__call)?;
                    let __arg1 = (&::signals_bridge::__private::by_value::<u8>())
                        .read(__call)?;
                    ::signals_bridge::__private::Call::finish(__call)?;
                    ::signals_bridge::__private::SharedAnswerer::answer(async move {
                        let __answer = <__Answerer as QueueCalls>::add(
                            &*__answerer,
                            &*__arg0,
                            __arg1,
                        );
                        let __reply = __answer.await;
                        ::signals_bridge::__private::by_value::<Result<u64, String>>()
                            .answer(__reply_to, &__reply)
                    })
                }
                _ => {
                    ::core::result::Result::Err(
                        ::signals_bridge::__private::Call::unknown(__call),
                    )
                }
            }
        })
    }
}
///Sends calls to the `Queue` at the other end of a link.
pub struct QueueCaller {
    __caller: ::signals_bridge::__private::Caller,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
const _: () = {
    fn arg0() {}
    fn arg1() {}
    impl QueueCaller {
        ///Sends `add` now, and gives the reply to await.
        pub fn add(
            &self,
            name: &str,
            arg1: u8,
        ) -> ::signals_bridge::Reply<Result<u64, String>> {
            ::signals_bridge::__private::Caller::call(
                &self.__caller,
                "add",
                |__frame| {
                    ::signals_bridge::__private::by_reference::<str>()
                        .write(__frame, name);
                    ::signals_bridge::__private::by_value::<u8>().write(__frame, &arg1);
                },
                |__call| {
                    ::signals_bridge::__private::by_value::<Result<u64, String>>()
                        .read_one(__call)
                },
            )
        }
    }
};
#[automatically_derived]
impl ::core::clone::Clone for QueueCaller {
    fn clone(&self) -> Self {
        Self {
            __caller: ::core::clone::Clone::clone(&self.__caller),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl ::core::fmt::Debug for QueueCaller {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "QueueCaller { .. }")
    }
}
impl QueueMirror {
    /// Calls the owner, as in `mirror.call().name(arguments).await`.
    #[must_use = "nothing is sent until a call's method is called"]
    pub fn call(&self) -> QueueCaller {
        QueueCaller {
            __caller: ::core::clone::Clone::clone(&self.__caller),
            __marker: ::core::marker::PhantomData,
        }
    }
}
