//! Ties an event type on a bus to a name on a channel.

use std::{any::type_name, sync::Arc};

use serde::{Serialize, de::DeserializeOwned};
use signals_runtime::{__private as hooks, ConnectionGuard};

use super::api::Channel;
use crate::{
    Error, Fault,
    flavour::{Flavour, Holds, Local, Shared, Shares},
    lock, wire,
};

/// A `Bus` of either flavour, with any context.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a `Bus`")]
pub trait AnyBus: Clone + 'static {
    /// Disconnects when dropped.
    type Guard: 'static;

    fn tap<E: 'static>(&self, tap: impl Fn(&E) + Send + Sync + 'static) -> Self::Guard;
    fn watch<E: 'static>(&self, watcher: impl Fn(usize) + Send + Sync + 'static) -> Self::Guard;
    fn listener_count<E: 'static>(&self) -> usize;
    fn deliver<E: 'static>(&self, event: &E);
}

macro_rules! any_bus {
    ($bus:ty, $guard:ty, $flavour:ident) => {
        impl<C: 'static> AnyBus for $bus {
            type Guard = $guard;

            fn tap<E: 'static>(&self, tap: impl Fn(&E) + Send + Sync + 'static) -> $guard {
                hooks::$flavour::BusHooks::tap(self, tap).guard()
            }
            fn watch<E: 'static>(&self, watcher: impl Fn(usize) + Send + Sync + 'static) -> $guard {
                hooks::$flavour::BusHooks::on_listener_count::<E>(self, watcher).guard()
            }
            fn listener_count<E: 'static>(&self) -> usize {
                hooks::$flavour::BusHooks::listener_count::<E>(self)
            }
            fn deliver<E: 'static>(&self, event: &E) {
                hooks::$flavour::BusHooks::deliver(self, event);
            }
        }
    };
}

any_bus!(signals_runtime::Bus<C>, ConnectionGuard, local);
any_bus!(signals_runtime::sync::Bus<C>, signals_runtime::sync::ConnectionGuard, sync);

macro_rules! share_methods {
    ($flavour:ty, $bus:ty) => {
        impl Channel<$flavour> {
            /// Sends the bus's emits of `E` to the peers that listen for it, and subscribes to
            /// theirs for as long as the bus has a listener of `E`.
            ///
            /// The event's name is its bare type name, without path or generic arguments. The
            /// context is not sent: received events get the bus's own.
            ///
            /// # Errors
            /// If that name is already shared on this channel, or the channel is closed.
            ///
            /// ```
            /// # use signals_bridge::{Channel, Error, port};
            /// # use signals_runtime::Bus;
            /// # #[derive(serde::Serialize, serde::Deserialize)]
            /// # struct Count(u64);
            /// # fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
            /// channel.share::<Count>(&bus)?;
            /// bus.emit(Count(5));
            /// # Ok(())
            /// # }
            /// ```
            pub fn share<E>(&self, bus: &$bus) -> Result<(), Error>
            where
                E: Serialize + DeserializeOwned + 'static,
            {
                self.share_as::<E>(bus, bare_name::<E>())
            }

            /// Does [`share`](Self::share) under a name of your choice.
            ///
            /// # Errors
            /// If the name is already shared on this channel, or the channel is closed.
            ///
            /// ```
            /// # use signals_bridge::{Channel, Error, port};
            /// # use signals_runtime::Bus;
            /// # #[derive(serde::Serialize, serde::Deserialize)]
            /// # struct Count(u64);
            /// # fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
            /// channel.share_as::<Count>(&bus, "cart.count")?;
            /// # Ok(())
            /// # }
            /// ```
            pub fn share_as<E>(&self, bus: &$bus, name: &str) -> Result<(), Error>
            where
                E: Serialize + DeserializeOwned + 'static,
            {
                self.add_event(name, <$flavour>::deliver(deliverer::<E, _>(bus.clone(), name)))?;
                self.connect::<E, _>(bus, name);
                Ok(())
            }
        }
    };
}

share_methods!(Local, impl AnyBus);
share_methods!(Shared, (impl AnyBus<Guard: Send> + Send + Sync));

impl<F: Flavour> Channel<F> {
    fn add_event(&self, name: &str, deliver: Arc<F::Deliver>) -> Result<(), Error> {
        let core = &self.inner.core;
        core.check_open()?;
        wire::check_name(name, &core.limits).map_err(Error::Usage)?;
        let mut events = lock(&self.inner.events);
        if events.contains_key(name) {
            let problem = format!("`{name}` is already shared on this channel");
            return Err(Error::Usage(format!("{problem}; `share_as` gives another name")));
        }
        if events.len() >= core.limits.max_names {
            return Err(Error::overflow("the shared names (`max_names`)", core.limits.max_names));
        }
        events.insert(name.into(), deliver);
        Ok(())
    }

    fn connect<E: Serialize + 'static, B: AnyBus>(&self, bus: &B, name: &str)
    where
        F: Holds<[B::Guard; 2]>,
    {
        let (core, event) = (self.inner.core.clone(), name.to_owned());
        let tap = bus.tap::<E>(move |data| {
            if let Err(Error::Value(fault)) = core.emit(&event, None, data) {
                core.tell_driver([*fault]);
            }
        });
        let (core, event) = (self.inner.core.clone(), name.to_owned());
        let watch = bus.watch::<E>(move |count| {
            lock(&core.router).set_listening(&event, count > 0, &core.frames);
        });
        lock(&self.inner.connections).push(F::keep([tap, watch]));

        // Counted under the lock, so that a racing change is applied after this.
        let mut router = lock(&self.inner.core.router);
        router.set_listening(name, bus.listener_count::<E>() > 0, &self.inner.core.frames);
    }
}

fn deliverer<E: DeserializeOwned + 'static, B: AnyBus>(
    bus: B,
    name: &str,
) -> impl Fn(&str) -> Result<(), Fault> + use<E, B> {
    let name = name.to_owned();
    move |data| {
        let event = wire::decode::<E>(&name, data).or_else(|fault| match data {
            // JavaScript sends no data for what Rust may declare as `struct Saved {}`.
            "null" => wire::decode(&name, "{}").or(Err(fault)),
            _ => Err(fault),
        })?;
        bus.deliver(&event);
        Ok(())
    }
}

fn bare_name<E>() -> &'static str {
    let path = type_name::<E>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path)
}
