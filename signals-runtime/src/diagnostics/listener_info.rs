//! The description of one listener.

use std::panic::Location;

/// One listener, as [`Signal::listeners`](crate::Signal::listeners) found it.
///
/// ```
/// use signals_runtime::Emitter;
///
/// let saved = Emitter::<fn()>::new();
/// saved.signal().connect(|| println!("saved"));
/// for listener in saved.signal().listeners() {
///     match listener.location {
///         Some(location) => println!("connected at {location}"),
///         None => println!("turn on the feature `tracing` to see where"),
///     }
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListenerInfo {
    /// The id that [`Listen::id`](crate::Listen::id) gave it.
    pub id: Option<String>,
    /// Whether its own mute is held. A mute of the whole signal shows in the signal's `Debug`.
    pub muted: bool,
    /// The call that connected it, or `None` without the feature `tracing`. If a function of yours
    /// connects for others, mark it `#[track_caller]` to get their lines.
    pub location: Option<&'static Location<'static>>,
}
