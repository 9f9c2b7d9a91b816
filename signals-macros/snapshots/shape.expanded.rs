type Shape = fn(&u32, &str) -> bool;
type Shape = fn(
    ::signals_runtime::__private::Lent<
        ::signals_runtime::__private::Mut<
            dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                '__r,
                '__a,
                '__b,
                '__c,
                Type = Canvas,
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
                Type = Cow<'__a, str>,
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
                Type = <&'__r (dyn Debug) as ::core::ops::Deref>::Target,
            > + 'static,
        >,
    >,
    ::signals_runtime::__private::Lent<
        ::signals_runtime::__private::Fixed<
            'static,
            dyn for<'__r, '__a, '__b, '__c> ::signals_runtime::__private::Pointee<
                '__r,
                '__a,
                '__b,
                '__c,
                Type = str,
            > + 'static,
        >,
    >,
);
