//! One change to a list, and the places where it may be made.

use std::ops::{Bound, Range};
use std::{fmt, mem, slice};

/// The shape of a list's listeners: `at`, `removed` and `added`.
pub(super) type Spliced<T> = fn(&usize, &[T], &[T]);

/// The items that a splice removes or adds. Most have at most one, which needs no allocation.
#[derive(Clone)]
pub(super) enum Items<T> {
    None,
    One(T),
    Many(Vec<T>),
}

impl<T> Items<T> {
    #[inline]
    pub(super) fn as_slice(&self) -> &[T] {
        match self {
            Self::None => &[],
            Self::One(item) => slice::from_ref(item),
            Self::Many(items) => items,
        }
    }

    #[inline]
    pub(super) fn into_one(self) -> Option<T> {
        if let Self::One(item) = self { Some(item) } else { None }
    }

    /// Puts these in the place of `range`, and returns what was there.
    #[inline(always)]
    pub(super) fn swap_into(self, list: &mut Vec<T>, range: Range<usize>) -> Self {
        match (self, range.len()) {
            (Self::One(item), 0) => {
                list.insert(range.start, item);
                Self::None
            }
            (Self::One(item), 1) => Self::One(mem::replace(&mut list[range.start], item)),
            (Self::None, 1) => Self::One(list.remove(range.start)),
            (added, _) => Self::Many(added.swap_many(list, range)),
        }
    }

    fn swap_many(self, list: &mut Vec<T>, range: Range<usize>) -> Vec<T> {
        match self {
            Self::None => list.drain(range).collect(),
            Self::One(item) => list.splice(range, [item]).collect(),
            Self::Many(items) if range.len() == list.len() => mem::replace(list, items),
            Self::Many(items) => list.splice(range, items).collect(),
        }
    }
}

impl<T: Clone> From<&[T]> for Items<T> {
    fn from(items: &[T]) -> Self {
        match items {
            [] => Self::None,
            [item] => Self::One(item.clone()),
            _ => Self::Many(items.to_vec()),
        }
    }
}

/// A splice that waits for its listeners, with its own items.
pub(super) struct Splice<T> {
    pub(super) at: usize,
    pub(super) removed: Items<T>,
    pub(super) added: Items<T>,
}

/// Where a change is to be made, before the list's length is known.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// After the last item.
    End,
    /// The last item, if there is one.
    Last,
    All,
    Before(usize),
    Item(usize),
    Between(Bound<usize>, Bound<usize>),
}

impl Place {
    /// The items to remove from a list of this length, unless the place is outside it.
    #[inline(always)]
    pub(super) fn within(self, len: usize) -> Option<Range<usize>> {
        match self {
            Self::End => Some(len..len),
            Self::Last => Some(len.saturating_sub(1)..len),
            Self::All => Some(0..len),
            Self::Before(index) => (index <= len).then_some(index..index),
            Self::Item(index) => (index < len).then(|| index..index + 1),
            Self::Between(start, end) => {
                let start = match start {
                    Bound::Included(start) => start,
                    Bound::Excluded(start) => start.checked_add(1)?,
                    Bound::Unbounded => 0,
                };
                let end = match end {
                    Bound::Included(end) => end.checked_add(1)?,
                    Bound::Excluded(end) => end,
                    Bound::Unbounded => len,
                };
                (start <= end && end <= len).then_some(start..end)
            }
        }
    }

    #[cold]
    #[track_caller]
    pub(super) fn refuse(self, len: usize) -> ! {
        panic!("{self} is out of bounds for a list of length {len}")
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::End | Self::Last | Self::All => f.write_str("the end"),
            Self::Before(index) | Self::Item(index) => write!(f, "index {index}"),
            Self::Between(start, end) => {
                f.write_str("range ")?;
                match start {
                    Bound::Included(start) => write!(f, "{start}")?,
                    Bound::Excluded(start) => write!(f, "{start} + 1")?,
                    Bound::Unbounded => {}
                }
                match end {
                    Bound::Included(end) => write!(f, "..={end}"),
                    Bound::Excluded(end) => write!(f, "..{end}"),
                    Bound::Unbounded => f.write_str(".."),
                }
            }
        }
    }
}
