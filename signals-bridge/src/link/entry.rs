//! What a struct tells the handshake about itself.

/// One signal, state or call, as the handshake describes it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) name: &'static str,
    pub(super) shape: String,
    pub(super) is_state: bool,
    pub(super) is_list: bool,
    pub(super) is_call: bool,
    pub(super) is_optional: bool,
}

impl Entry {
    /// A signal without replies.
    pub fn signal(name: &'static str, arguments: &[String]) -> Self {
        Self {
            name,
            shape: format!("({})", arguments.join(", ")),
            is_state: false,
            is_list: false,
            is_call: false,
            is_optional: false,
        }
    }

    /// A state.
    pub fn state(name: &'static str, value: &str) -> Self {
        Self { shape: format!("state {value}"), is_state: true, ..Self::signal(name, &[]) }
    }

    /// A call.
    pub fn call(name: &'static str, arguments: &[String], reply: &str) -> Self {
        Self { is_call: true, ..Self::signal(name, arguments).replying(reply) }
    }

    /// A list, which the handshake describes as a state.
    pub fn list(name: &'static str, value: &str) -> Self {
        Self { is_list: true, ..Self::state(name, value) }
    }

    /// Lets a mirror's owner lack it.
    #[must_use]
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Makes it a request that gathers all replies.
    #[must_use]
    pub fn replying(self, reply: &str) -> Self {
        Self { shape: format!("{} -> {reply}", self.shape), ..self }
    }

    /// Makes it a request that stops at the first `Break`.
    #[must_use]
    pub fn breaking(self, reply: &str) -> Self {
        self.replying(&format!("break {reply}"))
    }
}
