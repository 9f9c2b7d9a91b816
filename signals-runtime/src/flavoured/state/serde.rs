//! A state reads and writes as its value.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::owner::State;

/// With the feature `serde`, a state is written as its value.
#[cfg_attr(docsrs, doc(cfg(feature = "serde")))]
impl<T: Serialize> Serialize for State<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with(|value| value.serialize(serializer))
    }
}

/// With the feature `serde`, a state is read as its value. This makes a new state without
/// listeners; to keep them, read a `T` and `set` it.
#[cfg_attr(docsrs, doc(cfg(feature = "serde")))]
impl<'de, T: Deserialize<'de>> Deserialize<'de> for State<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}
