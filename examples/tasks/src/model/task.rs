//! One task.

use serde::{Deserialize, Serialize};
use signals_runtime::{State, signals};

/// How much a task matters. The most urgent sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Priority {
    /// Comes before the others.
    High,
    /// That of a new task.
    #[default]
    Normal,
    /// Can wait.
    Low,
}

impl Priority {
    /// Every priority, in order.
    pub const ALL: [Self; 3] = [Self::High, Self::Normal, Self::Low];

    /// What the user reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::High => "High",
            Self::Normal => "Normal",
            Self::Low => "Low",
        }
    }
}

/// A task's values as plain data, for the file and for other threads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
// The next save would lose a field that was ignored.
#[serde(deny_unknown_fields)]
pub struct Record {
    /// What is to be done.
    pub title: String,
    /// How much it matters.
    #[serde(default)]
    pub priority: Priority,
    /// Whether it is complete.
    #[serde(default)]
    pub done: bool,
}

/// A task that anyone can observe, and only the model can change.
#[signals(owner = "pub(super)", changed = "on_changed")]
#[derive(Debug)]
pub struct Task {
    id: u64,
    #[signals(state)]
    pub(super) title: State<String>,
    #[signals(state)]
    pub(super) priority: State<Priority>,
    #[signals(state)]
    pub(super) is_done: State<bool>,
}

impl Task {
    pub(super) fn new(id: u64, record: Record) -> Self {
        Self {
            id,
            title: State::new(record.title),
            priority: State::new(record.priority),
            is_done: State::new(record.done),
            signals: Default::default(),
        }
    }

    /// A number that no other task of its board has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// A copy of its values.
    pub fn record(&self) -> Record {
        Record { title: self.title.get(), priority: self.priority.get(), done: self.is_done.get() }
    }
}

/// A task stays the same one when its values change.
impl PartialEq for Task {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
