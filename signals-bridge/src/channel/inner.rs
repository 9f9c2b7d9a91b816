//! What a channel's handles, its driver and its listeners on the buses share.

use std::{
    collections::BTreeMap,
    mem,
    sync::{Arc, Mutex},
    task::Waker,
};

use serde::Serialize;

use super::{buffer::Event, router::Router};
use crate::{
    Error, Fault, Limits,
    flavour::{self, Flavour},
    lock,
    session::Session,
    wire::{self, channel::Frames},
};

/// The faults that may wait for the driver. Further ones are only counted.
const MAX_WAITING_FAULTS: usize = 1024;

/// The part that is thread-safe in both flavours, as a `sync` bus may emit on any thread.
pub struct Core {
    pub frames: Frames,
    pub limits: Limits,
    pub router: Mutex<Router>,
    pub notices: Mutex<Notices>,
    /// Fires when a peer subscribes, and when the channel ends.
    pub subscribers_changed: event_listener::Event,
}

/// What the driver has yet to learn.
#[derive(Default)]
pub struct Notices {
    pub is_closed: bool,
    pub has_driver: bool,
    pub driver: Option<Waker>,
    faults: Vec<Fault>,
    unreported: u64,
}

impl Notices {
    pub fn take_faults(&mut self) -> Vec<Fault> {
        let mut faults = mem::take(&mut self.faults);
        let count = mem::take(&mut self.unreported);
        faults.extend((count > 0).then_some(Fault::Unreported { count }));
        faults
    }
}

impl Core {
    pub fn emit<T: Serialize + ?Sized>(
        &self,
        name: &str,
        target: Option<&str>,
        data: &T,
    ) -> Result<(), Error> {
        self.check_open()?;
        wire::check_name(name, &self.limits).map_err(Error::Usage)?;
        let frame = self.frames.event(name, target, data, &self.limits)?;
        let event = Event { name: name.into(), target: target.map(Arc::from), frame };
        let mut router = lock(&self.router);
        if let Some(unwanted) = router.route(event) {
            let faults = router.buffer.push(unwanted, &self.limits);
            drop(router);
            self.tell_driver(faults);
        }
        Ok(())
    }

    pub fn check_open(&self) -> Result<(), Error> {
        if lock(&self.notices).is_closed { Err(Error::Closed) } else { Ok(()) }
    }

    /// Wakes the driver, which reports these faults.
    pub fn tell_driver(&self, faults: impl IntoIterator<Item = Fault>) {
        let mut notices = lock(&self.notices);
        for fault in faults {
            if notices.faults.len() < MAX_WAITING_FAULTS {
                notices.faults.push(fault);
            } else {
                notices.unreported += 1;
            }
        }
        let driver = notices.driver.take();
        drop(notices);
        if let Some(driver) = driver {
            driver.wake();
        }
    }
}

pub type PortSession<F> = Session<Box<<F as Flavour>::Port>>;

/// All that the clones of one channel share.
pub struct Inner<F: Flavour> {
    pub core: Arc<Core>,
    /// Ports that the driver has yet to take. `None` once it has ended.
    pub arrivals: Mutex<Option<Vec<PortSession<F>>>>,
    pub events: Mutex<BTreeMap<String, Arc<F::Deliver>>>,
    /// The channel's listeners on the buses.
    pub connections: Mutex<Vec<Box<F::Kept>>>,
    pub on_fault: Mutex<Option<Arc<F::OnFault>>>,
}

impl<F: Flavour> Inner<F> {
    pub fn new(id: String, limits: Limits) -> Self {
        let (router, notices, subscribers_changed) = Default::default();
        Self {
            core: Arc::new(Core {
                frames: Frames::new(id),
                limits,
                router,
                notices,
                subscribers_changed,
            }),
            arrivals: Mutex::new(Some(Vec::new())),
            events: Mutex::default(),
            connections: Mutex::default(),
            on_fault: Mutex::default(),
        }
    }

    /// Calls the local listeners of the event `name`, and says if there is such an event.
    pub fn deliver(&self, name: &str, data: &str) -> Result<bool, Fault> {
        let deliver = lock(&self.events).get(name).cloned();
        deliver.map_or(Ok(false), |deliver| deliver(data).map(|()| true))
    }

    pub fn report_all(&self, faults: &[Fault]) {
        for fault in faults {
            let handler = lock(&self.on_fault).clone();
            flavour::report::<F>(handler.as_deref(), fault);
        }
    }

    /// Lets go of the buses and the handler, which may hold handles to this channel.
    pub fn shut_down(&self) {
        lock(&self.core.notices).is_closed = true;
        self.core.subscribers_changed.notify(usize::MAX);
        let arrivals = lock(&self.arrivals).take();
        let events = mem::take(&mut *lock(&self.events));
        let connections = mem::take(&mut *lock(&self.connections));
        let handler = lock(&self.on_fault).take();
        drop((arrivals, events, connections, handler));
    }
}
