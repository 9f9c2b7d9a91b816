//! What the runtime tells of its listeners, emits and panics.
