//! The subjects of a link or a channel. They are part of the wire format.

use std::fmt::Write;

use async_nats::Subject;

use super::stamp::SenderId;

/// Two escaped names of this length fit the server's default `max_control_line` of 4 KiB. A longer
/// line would make it drop the user's whole connection.
const MAX_NAME_BYTES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Owner,
    Mirror,
    Channel,
}

#[derive(Clone, Debug)]
pub struct Subjects {
    pub role: Role,
    base: String,
    outgoing: Subject,
}

impl Subjects {
    pub fn new(role: Role, name: &str) -> Result<Self, String> {
        let (kind, outgoing) = match role {
            Role::Owner => ("link", "owner"),
            Role::Mirror => ("link", "mirror"),
            Role::Channel => ("channel", "presence"),
        };
        let base = format!("signals.{kind}.{}", escape(name)?);
        Ok(Self { role, outgoing: format!("{base}.{outgoing}").into(), base })
    }

    /// Where all frames but a channel's events go.
    pub fn outgoing(&self) -> Subject {
        self.outgoing.clone()
    }

    /// Where the peers' frames come from, but for a channel's events.
    pub fn incoming(&self) -> Subject {
        match self.role {
            Role::Owner => self.below("mirror"),
            Role::Mirror => self.below("owner"),
            Role::Channel => self.outgoing(),
        }
    }

    /// Where owners announce themselves to each other.
    pub fn claim(&self) -> Subject {
        self.below("claim")
    }

    pub fn event(&self, name: &str) -> Result<Subject, String> {
        Ok(self.below(format_args!("event.{}", escape(name)?)))
    }

    /// Where a closing port sends a message to itself.
    pub fn echo(&self, sender: SenderId) -> Subject {
        self.below(format_args!("echo.{sender}"))
    }

    fn below(&self, tail: impl std::fmt::Display) -> Subject {
        format!("{}.{tail}", self.base).into()
    }
}

/// Makes one literal token of any name, and of no two names the same.
fn escape(name: &str) -> Result<String, String> {
    if name.len() > MAX_NAME_BYTES {
        let length = name.len();
        return Err(format!("a name on NATS may have {MAX_NAME_BYTES} bytes, not {length}"));
    }
    let mut token = String::from(if name.is_empty() { "%" } else { "" });
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-' {
            token.push(byte.into());
        } else {
            let _ = write!(token, "%{byte:02X}");
        }
    }
    Ok(token)
}
