pub struct Cart {
    customer: String,
    prices: StateVec<u32>,
    discount: State<u32>,
    /// The emitters of this struct's signals.
    signals: CartSignals,
}
impl Cart {
    ///The list `prices`.
    ///
    ///Listener: `|at: &usize, removed: &[u32], added: &[u32]|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub fn prices(&self) -> &::signals_runtime::VecSignal<u32> {
        ::signals_runtime::__private::local::vec_signal::<u32>(&self.prices)
    }
    ///The state `discount`.
    ///
    ///Listener: `|new: &u32, old: &u32|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub fn discount(&self) -> &::signals_runtime::StateSignal<u32> {
        ::signals_runtime::__private::local::state_signal::<u32>(&self.discount)
    }
    /// What the customer pays.
    ///
    /// Listener: `|new: &u32, old: &u32|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub fn total(&self) -> &::signals_runtime::StateSignal<u32> {
        let __input_subtotal = Self::__computed_subtotal(self);
        Self::__computed_total(self, __input_subtotal)
    }
    #[inline]
    fn __computed_total<'__this>(
        __this: &'__this Self,
        __input_subtotal: &::signals_runtime::StateSignal<u32>,
    ) -> &'__this ::signals_runtime::StateSignal<u32> {
        let __input_discount = Self::discount(__this);
        ::signals_runtime::__private::local::ComputedEntry::<
            u32,
        >::get(
            &__this.signals.__computed_total,
            (__input_subtotal, __input_discount),
            |subtotal, discount| -> u32 { subtotal - discount },
        )
    }
    ///The computed value `subtotal`.
    ///
    ///Listener: `|new: &u32, old: &u32|`
    #[inline]
    #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
    pub(crate) fn subtotal(&self) -> &::signals_runtime::StateSignal<u32> {
        Self::__computed_subtotal(self)
    }
    #[inline]
    fn __computed_subtotal<'__this>(
        __this: &'__this Self,
    ) -> &'__this ::signals_runtime::StateSignal<u32> {
        let __input_prices = Self::prices(__this);
        ::signals_runtime::__private::local::ComputedEntry::<
            u32,
        >::get(
            &__this.signals.__computed_subtotal,
            (__input_prices,),
            |prices| -> u32 { prices.iter().sum() },
        )
    }
    /// Fires once for each set or batch that touched a state or a list, after their listeners.
    ///
    /// Listener: `||`
    #[inline]
    #[must_use = "this only returns the signal; connect a listener to it"]
    pub fn on_changed(&self) -> &::signals_runtime::Signal<fn()> {
        ::signals_runtime::__private::local::ChangedEntry::get(
            &self.signals.__changed,
            &[&self.prices, &self.discount],
        )
    }
}
///The emitters of the signals of `Cart`.
pub struct CartSignals {
    __computed_total: ::signals_runtime::__private::local::ComputedEntry<u32>,
    __computed_subtotal: ::signals_runtime::__private::local::ComputedEntry<u32>,
    __changed: ::signals_runtime::__private::local::ChangedEntry,
    __marker: ::core::marker::PhantomData<fn() -> ()>,
}
impl CartSignals {
    /// Signals without listeners.
    #[must_use]
    pub const fn new() -> Self {
        Self {
            __computed_total: <::signals_runtime::__private::local::ComputedEntry<
                u32,
            >>::new(),
            __computed_subtotal: <::signals_runtime::__private::local::ComputedEntry<
                u32,
            >>::new(),
            __changed: <::signals_runtime::__private::local::ChangedEntry>::new(),
            __marker: ::core::marker::PhantomData,
        }
    }
}
impl ::core::fmt::Debug for CartSignals {
    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        ::core::fmt::Formatter::write_str(__f, "CartSignals { .. }")
    }
}
#[automatically_derived]
impl ::core::default::Default for CartSignals {
    fn default() -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::clone::Clone for CartSignals {
    fn clone(&self) -> Self {
        Self::new()
    }
}
#[automatically_derived]
impl ::core::cmp::PartialEq for CartSignals {
    fn eq(&self, _: &Self) -> ::core::primitive::bool {
        true
    }
}
#[automatically_derived]
impl ::core::cmp::Eq for CartSignals {}
#[automatically_derived]
impl ::core::cmp::PartialOrd for CartSignals {
    fn partial_cmp(&self, _: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
        ::core::option::Option::Some(::core::cmp::Ordering::Equal)
    }
}
#[automatically_derived]
impl ::core::cmp::Ord for CartSignals {
    fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
        ::core::cmp::Ordering::Equal
    }
}
#[automatically_derived]
impl ::core::hash::Hash for CartSignals {
    fn hash<__Hasher: ::core::hash::Hasher>(&self, _: &mut __Hasher) {}
}
#[automatically_derived]
impl ::core::clone::Clone for Cart {
    fn clone(&self) -> Self {
        Self {
            customer: ::core::clone::Clone::clone(&self.customer),
            prices: ::signals_runtime::__private::local::Duplicate::duplicate(
                &self.prices,
            ),
            discount: ::signals_runtime::__private::local::Duplicate::duplicate(
                &self.discount,
            ),
            signals: ::core::default::Default::default(),
        }
    }
}
const _: () = {
    fn other() {}
    impl Cart {
        /// Takes the values of `other`, and keeps the listeners. Each state that differs is set,
        /// in one batch.
        fn assign(&mut self, mut other: Self) {
            ::signals_runtime::batch(|| {
                {
                    ::core::mem::swap(&mut self.customer, &mut other.customer);
                }
                {
                    ::signals_runtime::__private::local::Assign::assign(
                        &self.prices,
                        &mut other.prices,
                    );
                }
                {
                    ::signals_runtime::__private::local::Assign::assign(
                        &self.discount,
                        &mut other.discount,
                    );
                }
            });
        }
    }
};
