//! What the peers export.

use std::cell::Cell;

use serde_json::Value;
use signals_bridge::{Error, LinkHandle};
use signals_runtime::{State, signals};

/// Counts when told to.
#[signals(remote, stepped(u64), stopped(String))]
#[derive(Default)]
pub struct Counter {
    is_cancelled: Cell<bool>,
}

impl Counter {
    /// Emits the numbers below `end`, awaiting nothing but the link.
    pub async fn count(&self, end: u32, link: &LinkHandle) -> Result<(), Error> {
        for number in 0..end {
            if self.is_cancelled.take() {
                self.emit().stopped("cancelled".into());
                return Ok(());
            }
            self.emit().stepped(number.into());
            link.sent().await?;
        }
        self.emit().stopped("done".into());
        Ok(())
    }

    /// Stops the count at its next step.
    pub fn cancel(&self) {
        self.is_cancelled.set(true);
    }
}

/// Steers a [`Counter`].
#[signals(remote, started(u32), cancelled())]
#[derive(Default)]
pub struct Controls {}

/// One signal for each kind of value.
#[signals(remote, integer(u64), float(f64), text(String), value(Value))]
#[derive(Default)]
pub struct Values {}

/// A state and a request.
#[signals(remote, confirm(String) -> bool)]
#[derive(Default)]
pub struct Status {
    #[signals(state)]
    level: State<u32>,
}

impl Controls {
    /// Emits `started`.
    pub fn start(&self, end: u32) {
        self.emit().started(end);
    }

    /// Emits `cancelled`.
    pub fn cancel(&self) {
        self.emit().cancelled();
    }
}

impl Values {
    /// Emits the signal `name` with the value that `text` spells in Rust, or in JSON for `value`.
    pub fn send(&self, name: &str, text: &str) {
        match name {
            "integer" => self.emit().integer(text.parse().expect("an integer")),
            "float" => self.emit().float(text.parse().expect("a float")),
            "text" => self.emit().text(text.into()),
            "value" => self.emit().value(text.parse().expect("JSON")),
            _ => panic!("`Values` has no `{name}`"),
        }
    }
}

impl Status {
    /// Sets the state.
    pub fn set_level(&self, level: u32) {
        self.level.set(level);
    }

    /// Asks the far listeners.
    pub async fn question(&self, link: &LinkHandle, text: String) -> Result<Vec<bool>, Error> {
        self.ask(link).confirm(text).await
    }
}
