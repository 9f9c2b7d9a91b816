//! The channels that have spoken on one port, and whether each has sent its list of names.

use std::{collections::BTreeSet, task::Context, time::Duration};

use crate::timer::Timer;

/// How long a peer that has started has to send its list, before we start again to ask for it.
const LIST_TIMEOUT: Duration = Duration::from_millis(250);

pub struct Sources {
    /// Those that have started and not yet sent their list: they may have missed our start.
    unlisted: BTreeSet<String>,
    /// Those whose list came or was asked for again.
    listed: BTreeSet<String>,
    limit: usize,
    timer: Option<Timer>,
}

impl Sources {
    pub fn new(limit: usize) -> Self {
        Self { unlisted: BTreeSet::new(), listed: BTreeSet::new(), limit, timer: None }
    }

    pub fn started(&mut self, source: &str) {
        if !self.listed.contains(source) && self.has_room() {
            self.unlisted.insert(source.into());
        }
    }

    pub fn listed(&mut self, source: &str) {
        if self.unlisted.remove(source) || self.has_room() {
            self.listed.insert(source.into());
        }
    }

    pub fn remove(&mut self, source: &str) {
        self.unlisted.remove(source);
        self.listed.remove(source);
    }

    pub fn has_other_than(&self, source: &str) -> bool {
        self.listed.iter().chain(&self.unlisted).any(|other| other != source)
    }

    /// Whether it is time to ask again for lists that never came. Each source is asked once.
    pub fn is_list_overdue(&mut self, cx: &mut Context<'_>) -> bool {
        let is_overdue = !self.unlisted.is_empty()
            && self.timer.get_or_insert_with(|| Timer::after(LIST_TIMEOUT)).is_up(cx);
        if is_overdue {
            self.listed.append(&mut self.unlisted);
        }
        if self.unlisted.is_empty() {
            self.timer = None;
        }
        is_overdue
    }

    fn has_room(&self) -> bool {
        self.unlisted.len() + self.listed.len() < self.limit
    }
}
