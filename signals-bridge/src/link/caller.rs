//! The mirror's side of calls.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use super::{handle::LinkHandle, reply::Reply};
use crate::{
    Error, Fault,
    wire::{Arguments, Call, instance, link as frames},
};

/// Sends the calls of one mirror.
#[derive(Clone)]
pub struct Caller(Arc<Target>);

struct Target {
    link: LinkHandle,
    /// What ends the frames of a mirror that is an instance's.
    instance_tail: Option<String>,
    has_ended: AtomicBool,
}

impl Caller {
    pub(super) fn new(link: LinkHandle) -> Self {
        Self(Arc::new(Target { link, instance_tail: None, has_ended: AtomicBool::new(false) }))
    }

    pub(super) fn of_instance(link: LinkHandle, name: &str) -> Self {
        let instance_tail = Some(instance::tail(name));
        Self(Arc::new(Target { link, instance_tail, has_ended: AtomicBool::new(false) }))
    }

    /// Queues a call.
    pub fn call<T>(
        &self,
        name: &'static str,
        write: impl FnOnce(&mut Arguments),
        read: fn(&mut Call<'_>) -> Result<T, Fault>,
    ) -> Reply<T> {
        let Target { link, instance_tail, has_ended } = &*self.0;
        let mut arguments = Arguments::new(&frames::emit_head(name));
        write(&mut arguments);
        let reply = Reply::new(link, name, read, |request| {
            if has_ended.load(Ordering::Relaxed) {
                link.0.outbox.check_open()?;
                return Err(Error::Unanswered(format!("the mirror that has `{name}` has ended")));
            }
            let end = instance_tail.as_deref().unwrap_or("}");
            link.send_request(name, arguments, request, frames::CALL, end)
        });
        reply.cancelling(instance_tail.is_some() || link.0.peer_has_calls.load(Ordering::Relaxed))
    }

    /// Fails all later calls. Those in flight may still be answered.
    pub fn end(&self) {
        self.0.has_ended.store(true, Ordering::Relaxed);
    }
}
