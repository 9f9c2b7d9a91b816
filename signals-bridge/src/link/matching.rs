//! How closely the types on the two sides of a link must match.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// How closely a mirror's types must match its owner's. Types are compared only if both sides
/// are [`Exact`](Self::Exact), so the newer side can choose alone.
///
/// Either way, the owner must have each of the mirror's entries that is not marked `optional`,
/// and may have more.
///
/// ```
/// use signals_bridge::{Error, Link, Matching, Port};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Report {
///     id: u64,
///     #[serde(default)]
///     seconds: u32, // an older owner does not send this
/// }
///
/// #[signals_runtime::signals(remote, on_done(Report), optional on_paused())]
/// struct Queue {}
///
/// async fn watch(port: impl Port) -> Result<(), Error> {
///     let mut link = Link::new(port);
///     link.set_matching(Matching::Compatible);
///     let queue: QueueMirror = link.mirror().await?;
///     queue.on_done().connect(|report| println!("{} s", report.seconds));
///     link.run().await
/// }
/// # fn main() {}
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matching {
    /// The handshake fails if a type has another shape at the peer.
    #[default]
    Exact,
    /// Fields and variants may differ wherever serde reads them. The number of arguments may not.
    ///
    /// A frame that does not fit is skipped as a [`Fault`](crate::Fault), and a state keeps its
    /// value. If a state's first value does not fit, there is none to keep, and `mirror` fails with
    /// an error that names it. `#[serde(other)]` gives an enum room for later variants.
    Compatible,
}

/// A link's choice, where each of its handles can read it.
#[derive(Default)]
pub(super) struct SharedMatching {
    is_compatible: AtomicBool,
}

impl SharedMatching {
    pub fn set(&self, matching: Matching) {
        self.is_compatible.store(matching == Matching::Compatible, Relaxed);
    }

    #[inline]
    pub fn get(&self) -> Matching {
        if self.is_compatible.load(Relaxed) { Matching::Compatible } else { Matching::Exact }
    }
}
