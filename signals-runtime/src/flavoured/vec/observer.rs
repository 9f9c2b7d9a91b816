//! The observers' side of a list.

use std::fmt;
use std::ops::{Deref, RangeBounds};

use super::primitives::Ptr;
use super::shared::Shared;
use crate::diagnostics::ListenerInfo;
use crate::shape::ListOwner;

/// The observers' side of a [`StateVec`](super::StateVec): it can be read and listened to, but not
/// changed.
///
/// Every change is one splice, `|at, removed, added|`: at the index `at`, the items `removed` gave
/// way to the items `added`.
///
/// ```
#[doc = example!(use {StateVec, VecSignal})]
///
/// fn show(names: &VecSignal<&'static str>) {
///     println!("there are {}", names.len());
///     names.connect(|at, removed, added| println!("at {at}: {removed:?} -> {added:?}"));
/// }
///
/// let names = StateVec::from(vec!["Ada"]);
/// show(names.signal());
/// names.push("Grace");
/// ```
///
/// A listener that misses a splice can make no sense of the next, so there is no bounded stream
/// and no `connect_queued_latest`. To follow only the newest contents, use [`map`](Self::map).
pub struct VecSignal<T> {
    pub(crate) shared: Ptr<Shared<T>>,
}

impl<T> VecSignal<T> {
    /// The number of items.
    pub fn len(&self) -> usize {
        self.shared.lock().items.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A copy of the item at this index, if there is one.
    pub fn get(&self, index: usize) -> Option<T>
    where
        T: Clone,
    {
        self.with(|items| items.get(index).cloned())
    }

    /// A copy of all items.
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.with(<[T]>::to_vec)
    }

    /// Lends the items as they are now. No lock is held, so `read` may even change the list,
    /// which then copies all of it.
    pub fn with<R>(&self, read: impl FnOnce(&[T]) -> R) -> R {
        read(&self.shared.snapshot())
    }

    /// An owned handle that reads and observes, for use inside other listeners.
    pub fn reader(&self) -> VecReader<T> {
        VecReader(Self { shared: Ptr::clone(&self.shared) })
    }

    /// How many listeners are connected, counting muted ones, streams and recorders.
    pub fn listener_count(&self) -> usize {
        self.shared.splices.signal().listener_count()
    }

    /// Describes the listeners, as [`Signal::listeners`](super::signal::Signal::listeners) does.
    pub fn listeners(&self) -> Vec<ListenerInfo> {
        self.shared.splices.signal().listeners()
    }

    /// Whether any listener is connected.
    #[inline]
    pub fn has_listeners(&self) -> bool {
        self.shared.has_listeners()
    }
}

/// Declares methods that nobody can call. They turn "no such method" into an error that says why.
macro_rules! only_for_the_owner {
    ($($name:ident $([$generic:ident])? ($($argument:ty),*) $(-> $result:ty)?;)*) => {
        impl<T> VecSignal<T> {$(
            #[doc(hidden)]
            pub fn $name<$($generic)?>(&self, $(_: $argument),*) $(-> $result)?
            where
                Self: ListOwner,
            {
                Self::never()
            }
        )*}
    };
}

only_for_the_owner! {
    push(T);
    pop() -> Option<T>;
    insert(usize, T);
    remove(usize) -> T;
    extend(impl IntoIterator<Item = T>);
    clear();
    retain(impl FnMut(&T) -> bool);
    set(usize, T);
    update[R](usize, impl FnOnce(&mut T) -> R) -> R;
    splice(impl RangeBounds<usize>, impl IntoIterator<Item = T>);
    replace(Vec<T>);
}

impl<T: fmt::Debug> fmt::Debug for VecSignal<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|items| f.debug_tuple("VecSignal").field(&items).finish())
    }
}

/// An owned, `Clone` handle that derefs to a [`VecSignal`].
///
/// It keeps the last items readable after the list is dropped, and keeps no listener alive.
///
/// ```
#[doc = example!(use {Emitter, StateVec})]
///
/// let (clicked, files) = (Emitter::<fn(&usize)>::new(), StateVec::from(vec!["notes.txt"]));
/// let rows = files.reader();
/// clicked.signal().connect(move |row| println!("open {:?}", rows.get(*row)));
/// clicked.emit(&0);
/// ```
pub struct VecReader<T>(VecSignal<T>);

impl<T> Deref for VecReader<T> {
    type Target = VecSignal<T>;

    fn deref(&self) -> &VecSignal<T> {
        &self.0
    }
}

impl<T> Clone for VecReader<T> {
    fn clone(&self) -> Self {
        self.reader()
    }
}

impl<T: fmt::Debug> fmt::Debug for VecReader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|items| f.debug_tuple("VecReader").field(&items).finish())
    }
}
