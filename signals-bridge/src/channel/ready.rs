//! Records which ports were woken, so that the driver polls only those.

use std::{
    collections::BTreeSet,
    mem,
    sync::{Arc, Mutex},
    task::{Wake, Waker},
};

use super::subscriptions::PortKey;
use crate::lock;

/// 2^32 divided by the golden ratio, whose multiples spread evenly over any range.
const STRIDE: u32 = 0x9E37_79B9;

#[derive(Default)]
pub struct ReadyPorts {
    woken: Arc<Mutex<Woken>>,
    /// Where among the woken ports the next pass starts, as a fraction of 2^32.
    start: u32,
}

#[derive(Default)]
struct Woken {
    ports: BTreeSet<PortKey>,
    driver: Option<Waker>,
}

struct PortWaker {
    port: PortKey,
    woken: Arc<Mutex<Woken>>,
}

impl ReadyPorts {
    /// A waker that marks `port` as ready, and wakes the driver.
    pub fn waker(&self, port: PortKey) -> Waker {
        Arc::new(PortWaker { port, woken: self.woken.clone() }).into()
    }

    /// Takes the woken ports in the order to poll them, and has the next one wake `driver`.
    ///
    /// Each pass starts at another port. An executor such as tokio lets a task do only so much I/O
    /// in one poll, and in a fixed order the same ports would use it all every time.
    pub fn take(&mut self, driver: &Waker) -> Vec<PortKey> {
        let mut woken = lock(&self.woken);
        woken.driver = Some(driver.clone());
        let mut ports = Vec::from_iter(mem::take(&mut woken.ports));
        drop(woken);
        if ports.len() > 1 {
            self.start = self.start.wrapping_add(STRIDE);
            let first = (u64::from(self.start) * ports.len() as u64) >> 32;
            ports.rotate_left(first as usize);
        }
        ports
    }
}

impl Wake for PortWaker {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        let mut woken = lock(&self.woken);
        woken.ports.insert(self.port);
        let driver = woken.driver.take();
        drop(woken);
        if let Some(driver) = driver {
            driver.wake();
        }
    }
}
