//! What happened in one run.

use std::time::Duration;

use super::scenario::Item;
use crate::Error;

#[derive(Default)]
pub struct Report {
    pub sender: Side,
    pub receiver: Side,
    pub received: Vec<Item>,
    /// When the wire broke, if it did before both sides had ended.
    pub cut_at: Option<Duration>,
}

#[derive(Default)]
pub struct Side {
    /// When and how its link or port ended.
    pub end: Option<(Duration, Result<(), Error>)>,
    pub faults: Vec<String>,
    /// When its listener last returned.
    pub busy_until: Duration,
}

impl Report {
    pub fn sides(&self) -> [(&'static str, &Side); 2] {
        [("sender", &self.sender), ("receiver", &self.receiver)]
    }

    pub fn has_ended(&self) -> bool {
        self.sender.end.is_some() && self.receiver.end.is_some()
    }
}

impl Side {
    pub fn error(&self) -> Option<&Error> {
        self.end.as_ref()?.1.as_ref().err()
    }
}
