//! Carries signals across threads, processes, Web Workers and machines.
//!
//! - A [`Link`] exports a `#[signals(remote)]` struct on one side, and gives the other a typed
//!   mirror of it.
//! - A [`Channel`] joins `Bus`es, and sends each event to the peers that listen for it.
//! - Both run over any [`Port`], on any executor. The features `tokio`, `websocket`, `web` and
//!   `nats` add the ports in [`port`], `axum` a route for an application's own server, and `rustls`
//!   TLS for its clients. `tracing` logs faults and frames.
//!
//! ```
//! use signals_bridge::{Link, port};
//! use signals_runtime::signals;
//!
//! #[signals(remote, stepped(u64))]
//! #[derive(Default)]
//! pub struct Counter {}
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), signals_bridge::Error> {
//! let (near, far) = port::pair();
//!
//! let (counter, mut worker) = (Counter::default(), Link::new(near));
//! worker.export(&counter)?;
//! counter.emit().stepped(5);
//! drop(counter);
//!
//! let parent = async {
//!     let mut link = Link::new(far);
//!     let counter: CounterMirror = link.mirror().await?;
//!     counter.stepped().connect(|step| println!("{step}"));
//!     link.run().await
//! };
//! tokio::try_join!(worker.run(), parent)?;
//! # Ok(())
//! # }
//! ```
//!
//! The names at the root take structs, buses and ports of any kind and stay on their thread.
//! Those in [`sync`] take only thread-safe ones, and can be spawned on any thread.

#![forbid(unsafe_code)]

// The code that `remote` generates in unit tests must name this build of the crate.
#[cfg(test)]
extern crate self as signals_bridge;

mod answerer;
mod channel;
mod error;
mod fault;
mod flavour;
mod instance_host;
mod limits;
mod link;
mod logging;
pub mod port;
mod random;
mod receiver;
mod secret;
mod session;
#[cfg(test)]
mod simulation;
mod timer;
#[cfg(feature = "typescript")]
pub mod typescript;
mod typescript_gate;
mod wire;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use channel::PortHandle;
pub use error::Error;
pub use fault::Fault;
pub use limits::Limits;
pub use link::{LinkHandle, Matching, Mirror, Remote, Reply, Status};
pub use port::Port;
pub use secret::Secret;

/// A link that stays on its thread, and takes structs of both flavours and any port.
///
#[doc = include_str!("link/methods.md")]
///
/// ```
/// use signals_bridge::{Error, Link, Port};
///
/// #[signals_runtime::signals(remote, stepped(u64))]
/// struct Counter {}
///
/// async fn serve(counter: &Counter, port: impl Port) -> Result<(), Error> {
///     let mut link = Link::new(port);
///     link.export(counter)?;
///     link.run().await
/// }
/// # fn main() {}
/// ```
pub type Link<P> = generic::Link<P, flavour::Local>;

/// The named structs of a [`Link`]. Its methods are those of [`generic::Instances`].
///
/// ```
/// use signals_bridge::{Link, port};
/// use signals_runtime::{State, signals};
///
/// #[signals(remote)]
/// #[derive(Default)]
/// pub struct Job {
///     #[signals(state)]
///     progress: State<u8>,
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), signals_bridge::Error> {
/// let (near, far) = port::pair();
/// let (server, client) = (Link::new(near), Link::new(far));
///
/// let job = Job::default();
/// server.instances().export_as("job/7", &job)?;
/// job.progress.set(40);
///
/// let (instances, handle) = (client.instances(), client.handle());
/// let watch = async {
///     let job: JobMirror = instances.mirror("job/7").await?;
///     assert_eq!(job.progress().get(), 40);
///     handle.close();
///     Ok(())
/// };
/// tokio::try_join!(server.run(), client.run(), watch)?;
/// # Ok(())
/// # }
/// ```
pub type Instances = generic::Instances<flavour::Local>;

/// A channel that stays on its thread, and takes a bus of either flavour and any port.
///
#[doc = include_str!("channel/methods.md")]
///
/// ```
/// use signals_bridge::{Channel, Error, Port};
/// use signals_runtime::Bus;
///
/// #[derive(Clone, serde::Serialize, serde::Deserialize)]
/// struct Saved(String);
///
/// async fn join(bus: &Bus, port: impl Port + 'static) -> Result<(), Error> {
///     let channel = Channel::new();
///     channel.share::<Saved>(bus)?;
///     channel.add_port(port);
///     channel.run().await
/// }
/// ```
pub type Channel = generic::Channel<flavour::Local>;

/// The flavour that can move between threads.
pub mod sync {
    use crate::{flavour::Shared, generic};

    /// A link for `#[signals(sync, remote)]` structs. It is `Send` if its port is.
    ///
    #[doc = include_str!("link/methods.md")]
    ///
    /// ```
    /// use signals_bridge::{Error, port::MemoryPort, sync::Link};
    ///
    /// #[signals_runtime::signals(sync, remote, stepped(u64))]
    /// struct Counter {}
    ///
    /// async fn watch(port: MemoryPort) -> Result<CounterMirror, Error> {
    ///     let mut link = Link::new(port);
    ///     let counter: CounterMirror = link.mirror().await?;
    ///     counter.stepped().connect(|step| println!("{step}"));
    ///     tokio::spawn(link.run());
    ///     Ok(counter)
    /// }
    /// # fn main() {}
    /// ```
    pub type Link<P> = generic::Link<P, Shared>;

    /// The named structs of a [`Link`]. It is `Send` and `Sync`, and its methods are those of
    /// [`generic::Instances`].
    ///
    /// ```
    /// use signals_bridge::{Error, sync::Instances};
    ///
    /// #[signals_runtime::signals(sync, remote, on_line(&str))]
    /// #[derive(Default)]
    /// struct Job {}
    ///
    /// fn start(id: u64, instances: &Instances) -> Result<Job, Error> {
    ///     let job = Job::default();
    ///     instances.export_as(format!("job/{id}"), &job)?;
    ///     Ok(job)
    /// }
    /// # fn main() {}
    /// ```
    pub type Instances = generic::Instances<Shared>;

    /// A channel for a `sync::Bus` and `Send` ports. It is `Send` and `Sync`.
    ///
    #[doc = include_str!("channel/methods.md")]
    ///
    /// ```
    /// use signals_bridge::{Error, sync::Channel};
    /// use signals_runtime::sync::Bus;
    ///
    /// #[derive(Clone, serde::Serialize, serde::Deserialize)]
    /// struct Saved(String);
    ///
    /// fn start(bus: &Bus) -> Result<Channel, Error> {
    ///     let channel = Channel::new();
    ///     channel.share::<Saved>(bus)?;
    ///     tokio::spawn(channel.run());
    ///     Ok(channel)
    /// }
    /// ```
    pub type Channel = generic::Channel<Shared>;
}

/// The types behind both flavours' aliases, where their methods are documented.
pub mod generic {
    pub use crate::{
        channel::Channel,
        link::{Instances, Link},
    };
}

/// What the `remote` option's code calls. Not a public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::{
        answerer::{LocalAnswerer, NoAnswerer, SharedAnswerer},
        link::{Caller, RemoteWith},
        link::{Entry, Exporter, InitialStates, Travels, TravelsBoxed, by_reference, by_value},
        receiver::{Ending, Receiver},
        wire::{Arguments, Call},
    };
}

/// The manual's pages, so that their Rust code runs as doctests.
#[cfg(all(doctest, feature = "websocket"))]
mod pages {
    #[doc = include_str!("pages/bridge.md")]
    mod bridge {}

    #[doc = include_str!("pages/limits.md")]
    mod limits {}

    #[doc = include_str!("pages/ports.md")]
    mod ports {}

    #[cfg(feature = "axum")]
    #[doc = include_str!("pages/services.md")]
    mod services {}
}

/// No user code runs under our locks, so a poisoned one holds nothing half-done.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
