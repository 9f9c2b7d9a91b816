//! A list as the input of a computed value.

#![expect(private_interfaces, reason = "a hidden method with a private type seals a trait")]

use super::computed::{Computed, Readable, computed, readable_through_deref};
use super::graph::Node;
use super::observer::{VecReader, VecSignal};
use super::owner::StateVec;
use super::primitives::{MaybeSendSync, Ptr};

impl<T: MaybeSendSync + 'static> VecSignal<T> {
    /// A [`Computed`] value with the whole list as its one input.
    ///
    /// ```
    #[doc = example!(use StateVec)]
    ///
    /// let prices = StateVec::from(vec![3, 4]);
    /// let total = prices.map(|prices| prices.iter().sum::<u32>());
    /// prices.push(5);
    /// assert_eq!(total.get(), 12);
    /// ```
    pub fn map<F, U>(&self, function: F) -> Computed<U>
    where
        F: Fn(&[T]) -> U + MaybeSendSync + 'static,
        U: PartialEq + MaybeSendSync + 'static,
    {
        computed((self,), function)
    }
}

impl<T: MaybeSendSync + 'static> Readable for VecSignal<T> {
    type Value = [T];
    type Stored = Vec<T>;
    type Reader = VecReader<T>;

    fn to_reader(this: &Self) -> VecReader<T> {
        this.reader()
    }

    fn node(this: &Self) -> Ptr<Node> {
        this.shared.node()
    }

    #[inline]
    fn snapshot(this: &Self) -> Ptr<Vec<T>> {
        this.shared.snapshot()
    }

    #[inline]
    fn address(this: &Self) -> usize {
        Ptr::as_ptr(&this.shared).addr()
    }
}

readable_through_deref! {
    [T: MaybeSendSync + 'static] StateVec<T> => VecSignal<T>;
    [T: MaybeSendSync + 'static] VecReader<T> => VecSignal<T>;
}
