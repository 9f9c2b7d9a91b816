//! What the shared code is built from in the default flavour.

use std::any::Any;
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::fmt::Debug;
use std::ops::DerefMut;

pub(crate) use std::cell::OnceCell as Lazy;
pub(crate) use std::rc::Weak;

use crate::delivery::queue::Flavour;
use crate::platform::thread::ThreadKey;

pub(crate) const FLAVOUR: Flavour = Flavour::Local;

/// An alias, and not a renamed import, so that the docs show the real type.
pub(crate) type Ptr<T> = std::rc::Rc<T>;
pub(crate) type AnyPtr = Ptr<dyn Any>;

/// A listener of `Reflect`, which gets a signal's name and arguments.
pub type Observer = Ptr<dyn Fn(&str, &[&dyn Debug])>;

/// Every type: the default flavour stays on one thread. In [`sync`](crate::sync) it means `Send`.
pub trait MaybeSend {}
impl<T: ?Sized> MaybeSend for T {}

/// Every type: the default flavour stays on one thread. In [`sync`](crate::sync) it means
/// `Send + Sync`.
pub trait MaybeSendSync {}
impl<T: ?Sized> MaybeSendSync for T {}

#[inline]
pub(crate) fn current_thread() -> ThreadKey {
    ThreadKey::MIN
}

#[derive(Default)]
pub(crate) struct Lock<T>(RefCell<T>);
pub(crate) type Guard<'a, T> = RefMut<'a, T>;

impl<T> Lock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    #[inline]
    pub(crate) fn lock(&self) -> Guard<'_, T> {
        self.0.borrow_mut()
    }
}

/// A value that any number of emits can pin, and that can be changed while none does.
pub(crate) struct Pinnable<T>(RefCell<T>);
pub(crate) type Pinned<'a, T> = Ref<'a, T>;

impl<T> Pinnable<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    #[inline]
    pub(crate) fn try_pin(&self) -> Option<Pinned<'_, T>> {
        self.0.try_borrow().ok()
    }

    #[inline]
    pub(crate) fn try_change(&self) -> Option<RefMut<'_, T>> {
        self.0.try_borrow_mut().ok()
    }
}

/// With one thread, there is nothing to spread the pins over.
pub(crate) struct Spread<T>(Pinnable<T>);
pub(crate) type SpreadPin<'a, T> = Pinned<'a, T>;

impl<T> Spread<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Pinnable::new(value))
    }

    #[inline]
    pub(crate) fn try_pin(&self) -> Option<SpreadPin<'_, T>> {
        self.0.try_pin()
    }

    #[inline]
    pub(crate) fn try_pin_uncontended(&self) -> Option<SpreadPin<'_, T>> {
        self.try_pin()
    }

    #[inline]
    pub(crate) fn peek(&self) -> Option<SpreadPin<'_, T>> {
        self.try_pin()
    }

    #[inline]
    pub(crate) fn spread_if_contended(&self) {}

    #[inline]
    pub(crate) fn has_shards(&self) -> bool {
        false
    }

    /// Exchanges the value, unless it is pinned.
    pub(crate) fn try_swap(&self, other: &mut T) -> bool {
        let Some(mut value) = self.0.try_change() else { return false };
        std::mem::swap(&mut *value, other);
        true
    }
}

/// One thread always sees its own writes.
#[inline]
pub(crate) fn fence() {}

#[inline]
pub(crate) fn fence_after_unpin() {}

/// With one thread there is nobody to wait for, and nobody to wake.
#[derive(Default)]
pub(crate) struct Sleepers(());

impl Sleepers {
    pub(crate) fn sleep<'a, T>(&self, _guard: Guard<'a, T>) -> Guard<'a, T> {
        unreachable!("only another thread is waited for")
    }

    #[inline]
    pub(crate) fn wake_all(&self, _held: &impl DerefMut) {}
}

/// A number that is read and changed without a lock.
#[derive(Default)]
pub(crate) struct Counter(Cell<u32>);

impl Counter {
    #[inline]
    pub(crate) fn new(value: u32) -> Self {
        Self(Cell::new(value))
    }

    #[inline]
    pub(crate) fn get(&self) -> u32 {
        self.0.get()
    }

    #[inline]
    pub(crate) fn set(&self, value: u32) {
        self.0.set(value);
    }

    /// Adds, wrapping.
    #[inline]
    pub(crate) fn add(&self, amount: i32) {
        self.set(self.get().wrapping_add_signed(amount));
    }

    /// Sets a bit, and tells whether this call was the one that set it.
    #[inline]
    pub(crate) fn raise(&self, bit: u32) -> bool {
        self.0.replace(self.get() | bit) & bit == 0
    }
}
