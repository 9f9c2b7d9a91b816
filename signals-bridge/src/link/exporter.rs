//! The listeners that turn an owner's emits into queued frames.

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    slice,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use super::{
    exported_list::{self, ExportedList},
    handle::LinkHandle,
};
use crate::{
    Fault, lock,
    session::{Group, Latest, Skipping, Splice, Tag},
    wire::{Arguments, Item, link as frames},
};

/// Hands a struct the senders for its listeners.
pub struct Exporter<'a> {
    link: &'a LinkHandle,
    key: usize,
    /// The key of the last state.
    state_key: usize,
    owner: Option<Arc<OwnerAlive>>,
    /// Each state's key and first frame.
    pub(super) states: Vec<(usize, String)>,
    pub(super) lists: Vec<(usize, ExportedList)>,
}

impl<'a> Exporter<'a> {
    /// `key` is queued when the struct is dropped.
    pub(super) fn new(link: &'a LinkHandle, key: usize) -> Self {
        Self { link, key, state_key: key, owner: None, states: Vec::new(), lists: Vec::new() }
    }

    /// The sender for a signal.
    pub fn signal(&mut self, name: &'static str) -> Sender {
        let new_owner = || Arc::new(OwnerAlive { link: self.link.clone(), key: self.key });
        let owner = self.owner.get_or_insert_with(new_owner).clone();
        Sender {
            owner,
            name,
            head: frames::emit_head(name).concat(),
            state: None,
            skipping: Skipping::Never,
            group: 0,
        }
    }

    /// The sender for a state. Connect it, and then call `current`, so that no value is missed.
    pub fn state(&mut self, name: &'static str) -> Sender {
        self.state_key = self.link.0.new_key();
        Sender { state: Some(self.state_key), ..self.signal(name) }
    }

    /// The same for a state whose new value takes an older one out of the queue. It shares a
    /// `group` with the entries that are computed from it, and with their other such inputs.
    pub fn latest(&mut self, name: &'static str, group: usize) -> Sender {
        Sender { skipping: Skipping::Always, group, ..self.state(name) }
    }

    /// The same for an entry that is computed from such states alone.
    pub fn computed_from_latest(&mut self, name: &'static str, group: usize) -> Sender {
        Sender { skipping: Skipping::WithItsInput, group, ..self.state(name) }
    }

    /// The same for one that has other inputs too.
    pub fn computed_partly_from_latest(&mut self, name: &'static str, group: usize) -> Sender {
        Sender { skipping: Skipping::ByItsCause, group, ..self.state(name) }
    }

    /// Exports a list. `connect` must call the sender at once, with the items that are there.
    pub fn list(
        &mut self,
        name: &'static str,
        connect: impl FnOnce(ListSender),
    ) -> Result<(), Fault> {
        let Sender { owner, head, .. } = self.signal(name);
        let (key, first) = (self.link.0.new_key(), Arc::default());
        connect(ListSender { owner, key, first: Arc::clone(&first), has_begun: false.into() });
        let items = std::mem::take(&mut *lock(&first));
        let list = ExportedList::new(name, head, self.link.tail(), items, &self.link.0.limits)?;
        self.lists.push((key, list));
        Ok(())
    }

    /// Gives the value of the last state.
    pub fn current(&mut self, name: &str, write: impl FnOnce(&mut Arguments)) -> Result<(), Fault> {
        let mut arguments = Arguments::new(&frames::emit_head(name));
        write(&mut arguments);
        let frame = arguments.finish(name, &[self.link.tail()], &self.link.0.limits)?;
        self.states.push((self.state_key, String::from_utf8_lossy(frame).into_owned()));
        Ok(())
    }
}

/// Shared by a struct's senders. The owner drops them all when it goes.
struct OwnerAlive {
    link: LinkHandle,
    key: usize,
}

impl Drop for OwnerAlive {
    fn drop(&mut self) {
        self.link.queue(Tag::OwnerGone(self.key), b"");
    }
}

/// Queues the emits of one signal.
pub struct Sender {
    owner: Arc<OwnerAlive>,
    name: &'static str,
    head: String,
    state: Option<usize>,
    skipping: Skipping,
    group: usize,
}

impl Sender {
    /// Does nothing. A listener that calls it owns the sender, and so tells when the owner goes.
    pub fn keep(&self) {}

    /// Queues one emit, or the reason that it cannot travel.
    #[inline]
    pub fn send(&self, write: impl FnOnce(&mut Arguments)) {
        let link = &self.owner.link;
        if self.state.is_none() && !link.is_wanted() {
            return;
        }
        let mut arguments = Arguments::new(&[&self.head]);
        write(&mut arguments);
        match (arguments.finish(self.name, &[link.tail()], &link.0.limits), self.state) {
            (Ok(frame), None) => link.queue(Tag::Link, frame),
            (Ok(frame), Some(key)) if self.skipping != Skipping::Never => {
                let frame = String::from_utf8_lossy(frame).into_owned();
                let group = Group { owner: self.owner.key, index: self.group, mirror: 0 };
                let latest =
                    Latest { key, frame, skipping: self.skipping, group, is_first_of_group: false };
                link.queue_change(Tag::Latest(Box::new(latest)), b"");
            }
            (Ok(frame), Some(key)) => link.queue_change(Tag::State(key), frame),
            (Err(fault), _) => link.queue(Tag::Fault(Box::new(fault)), b""),
        }
    }
}

/// Queues the splices of one list.
pub struct ListSender {
    owner: Arc<OwnerAlive>,
    key: usize,
    /// Where the items of the first call go, which are the list's snapshot.
    first: Arc<Mutex<Vec<Item>>>,
    has_begun: AtomicBool,
}

impl ListSender {
    /// Queues one splice. `write` writes a slice of items as the only argument.
    pub fn send<T>(&self, at: &usize, removed: &[T], added: &[T], write: fn(&mut Arguments, &[T])) {
        let link = &self.owner.link;
        let (mut items, mut panic) = (Vec::with_capacity(added.len()), None);
        // Later splices count on this one, so it is queued even if an item's `serialize` panics.
        for item in added {
            let json = || Arguments::item(|arguments| write(arguments, slice::from_ref(item)));
            items.push(catch_unwind(AssertUnwindSafe(json)).unwrap_or_else(|payload| {
                panic.get_or_insert(payload);
                Err("an item's `serialize` panicked".into())
            }));
        }
        if self.has_begun.swap(true, Ordering::Relaxed) {
            // One that is too large for a frame is a fault when it leaves, and no overflow.
            let bytes = exported_list::size(&items).min(link.0.limits.max_frame_bytes);
            let (key, at, removed, cost) =
                (self.key, *at, removed.len(), bytes + size_of::<Splice>());
            let splice = Splice { key, at, removed, added: items, cost, is_followed: false };
            link.queue_change(Tag::Splice(Box::new(splice)), b"");
        } else {
            *lock(&self.first) = items;
        }
        if let Some(payload) = panic {
            resume_unwind(payload);
        }
    }
}
