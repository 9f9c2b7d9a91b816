//! A list reads and writes as a sequence of its items.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::owner::StateVec;

/// With the feature `serde`, a list is written as a `Vec` is.
#[cfg_attr(docsrs, doc(cfg(feature = "serde")))]
impl<T: Serialize> Serialize for StateVec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with(|items| items.serialize(serializer))
    }
}

/// With the feature `serde`, a list is read as a `Vec` is. This makes a new list without
/// listeners; to keep them, read a `Vec` and `replace` the items.
#[cfg_attr(docsrs, doc(cfg(feature = "serde")))]
impl<'de, T: Deserialize<'de>> Deserialize<'de> for StateVec<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from)
    }
}
