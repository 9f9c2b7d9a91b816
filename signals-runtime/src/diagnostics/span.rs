//! The span of a generated emit. The macro cannot see this crate's features, so it always asks.

/// Keeps an emit's span entered. Without the feature `tracing` it is empty, and does nothing.
#[derive(Debug)]
#[must_use]
pub struct EmitSpan {
    #[cfg(feature = "tracing")]
    _entered: tracing::span::EnteredSpan,
}

impl EmitSpan {
    /// Enters the span of one emit of `owner`'s `signal`.
    #[cfg(feature = "tracing")]
    pub fn enter(owner: &'static str, signal: &'static str) -> Self {
        Self { _entered: span(owner, signal).entered() }
    }

    /// Does nothing.
    #[cfg(not(feature = "tracing"))]
    #[inline(always)]
    pub fn enter(_owner: &'static str, _signal: &'static str) -> Self {
        Self {}
    }

    /// Enters the span of one async emit on each poll of `emit`.
    #[cfg(feature = "tracing")]
    pub fn around<F>(
        owner: &'static str,
        signal: &'static str,
        emit: F,
    ) -> tracing::instrument::Instrumented<F> {
        tracing::Instrument::instrument(emit, span(owner, signal))
    }

    /// Returns `emit`.
    #[cfg(not(feature = "tracing"))]
    #[inline(always)]
    pub fn around<F>(_owner: &'static str, _signal: &'static str, emit: F) -> F {
        emit
    }
}

#[cfg(feature = "tracing")]
fn span(owner: &'static str, signal: &'static str) -> tracing::Span {
    tracing::debug_span!(target: "signals_runtime", "emit", owner, signal)
}
