//! The subjects that the server has yet to be seen to let this port use.

use std::collections::BTreeSet;

use async_nats::Subject;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Publish,
    Subscribe,
}

#[derive(Default)]
pub struct Checklist {
    open: BTreeSet<(Access, Subject)>,
    /// How often the reader has read all subscriptions.
    pub passes: u64,
    /// Whether the port is closing, and so cannot wait for traffic to settle the rest.
    pub is_closing: bool,
}

impl Checklist {
    pub fn add(&mut self, access: Access, subject: &Subject) {
        self.open.insert((access, subject.clone()));
    }

    /// Gives whether it was open.
    pub fn remove(&mut self, access: Access, subject: &Subject) -> bool {
        !self.is_empty() && self.open.remove(&(access, subject.clone()))
    }

    pub fn contains(&self, access: Access, subject: &Subject) -> bool {
        self.open.contains(&(access, subject.clone()))
    }

    pub fn len(&self) -> usize {
        self.open.len()
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn to_vec(&self) -> Vec<(Access, Subject)> {
        self.open.iter().cloned().collect()
    }

    pub fn clear(&mut self) {
        self.open.clear();
    }
}
