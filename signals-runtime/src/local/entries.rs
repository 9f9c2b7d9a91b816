//! How the default flavour stores listeners: boxes in a shared `Vec`.
//!
//! A box is cheaper to call than an `Rc`, but cannot be copied. So a list that
//! changes under an emit is copied as *loans*, indices into the pinned list, and
//! takes the boxes over when that emit ends. Emits on one thread end in reverse
//! order, which keeps the loans a simple stack.

use std::cell::Cell;
use std::mem;
use std::ops::Deref;
use std::rc::Rc;

use super::both::list::List;
use super::both::slot::Listener;
use crate::shape::Shape;
use crate::unwind::drop_each;

pub(crate) enum Entry<S: Shape> {
    Owned(Box<dyn Listener<S>>),
    /// An index into the lender's entries, or `VACANT`.
    Loan(usize),
}

const VACANT: usize = usize::MAX;

impl<S: Shape> Entry<S> {
    #[inline]
    pub(crate) fn new(listener: impl Listener<S> + 'static) -> Self {
        Self::Owned(Box::new(listener))
    }
}

pub(crate) struct Entries<S: Shape> {
    pub(crate) items: Vec<Entry<S>>,
    lender: Option<Rc<Self>>,
    /// Whether the last emit to pin this list has loans or removals to finish.
    unsettled: Cell<bool>,
}

impl<S: Shape> Entries<S> {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), lender: None, unsettled: Cell::new(false) }
    }

    /// The entries, copied first if an emit has them pinned.
    #[inline]
    pub(crate) fn edit(this: &mut Rc<Self>) -> &mut Self {
        if Rc::strong_count(this) > 1 {
            Self::borrow_all(this);
        }
        Rc::get_mut(this).expect("the entries were just made unique")
    }

    #[cold]
    fn borrow_all(this: &mut Rc<Self>) {
        this.unsettled.set(true);
        let mut copy = Self::new();
        copy.items = (0..this.items.len()).map(Entry::Loan).collect();
        copy.lender = Some(Rc::clone(this));
        *this = Rc::new(copy);
    }

    /// Leaves a removal to the emit that has the entries pinned, if there is one.
    #[inline]
    pub(crate) fn defer_removal(this: &Rc<Self>) -> bool {
        let pinned = Rc::strong_count(this) > 1;
        if pinned {
            this.unsettled.set(true);
        }
        pinned
    }

    #[inline]
    pub(crate) fn vacancy(&mut self) -> Entry<S> {
        Entry::Loan(VACANT)
    }

    #[inline]
    pub(crate) fn resolve<'a>(&'a self, entry: &'a Entry<S>) -> Option<&'a dyn Listener<S>> {
        match entry {
            Entry::Owned(listener) => Some(&**listener),
            Entry::Loan(index) => self.resolve_loan(*index),
        }
    }

    #[cold]
    fn resolve_loan(&self, index: usize) -> Option<&dyn Listener<S>> {
        let lender = self.lender.as_deref()?;
        lender.resolve(lender.items.get(index)?)
    }

    /// Takes over what was borrowed, and returns the lender with what nobody wants.
    fn end_loans(&mut self) -> Option<Rc<Self>> {
        let lender = Rc::get_mut(self.lender.as_mut()?)?;
        for entry in &mut self.items {
            if let Entry::Loan(index) = *entry
                && let Some(lent) = lender.items.get_mut(index)
            {
                *entry = mem::replace(lent, Entry::Loan(VACANT));
            }
        }
        let next_lender = lender.lender.take();
        mem::replace(&mut self.lender, next_lender)
    }
}

impl<S: Shape> Drop for Entries<S> {
    fn drop(&mut self) {
        drop_each(self.items.drain(..));
    }
}

/// Keeps the entries as they are for the length of an emit.
pub(crate) struct Pin<'a, S: Shape> {
    entries: Rc<Entries<S>>,
    // Declared last, so that it runs once `entries` is released.
    settle: Settle<'a, S>,
}

struct Settle<'a, S: Shape> {
    list: &'a List<S>,
    due: bool,
}

impl<'a, S: Shape> Pin<'a, S> {
    #[inline]
    pub(crate) fn new(list: &'a List<S>) -> Self {
        let entries = Rc::clone(list.roster().entries());
        Self { entries, settle: Settle { list, due: false } }
    }
}

impl<S: Shape> Deref for Pin<'_, S> {
    type Target = Entries<S>;

    #[inline]
    fn deref(&self) -> &Entries<S> {
        &self.entries
    }
}

impl<S: Shape> Drop for Pin<'_, S> {
    #[inline]
    fn drop(&mut self) {
        // The other holder is the list or its borrower; a third is an outer emit.
        self.settle.due = self.entries.unsettled.get() && Rc::strong_count(&self.entries) == 2;
    }
}

impl<S: Shape> Drop for Settle<'_, S> {
    #[inline]
    fn drop(&mut self) {
        if self.due {
            settle(self.list);
        }
    }
}

#[cold]
#[inline(never)]
fn settle<S: Shape>(list: &List<S>) {
    let mut roster = list.roster();
    let Some(entries) = Rc::get_mut(roster.entries_mut()) else { return };
    entries.unsettled.set(false);
    let lender = entries.end_loans();
    let removed = roster.compact();
    drop(roster);
    drop((lender, removed));
}
