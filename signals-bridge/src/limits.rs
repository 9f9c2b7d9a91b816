use std::time::Duration;

/// Every bound and timeout of a link, a channel or a server.
///
/// ```
/// let mut limits = signals_bridge::Limits::default();
/// limits.max_frame_bytes = 64 * 1024;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of one frame, in either direction. Default: 16 MiB.
    pub max_frame_bytes: usize,
    /// How deep a frame's arrays and objects may nest, the frame itself included. serde_json stops
    /// at 128 whatever this says. Default: 64.
    pub max_depth: usize,
    /// What may wait to be written to one port, and what may arrive during a handshake or as one
    /// batch. Default: 32 MiB.
    pub max_queued_bytes: usize,
    /// The names in one handshake or subscription frame. Default: 1,024.
    pub max_names: usize,
    /// The length of a signal's name, an event's name or a channel's id. Default: 256.
    pub max_name_bytes: usize,
    /// The subscriptions on one port of a channel, over all its peers. Default: 16,384.
    pub max_subscriptions: usize,
    /// The requests and calls of one link that await a reply. Default: 1,024.
    pub max_pending_requests: usize,
    /// The peer's calls that one link answers at once. Their arguments together are held to
    /// `max_queued_bytes`. Default: 1,024.
    pub max_running_calls: usize,
    /// The instances that the peer of one link mirrors or has asked for. Default: 65,536.
    pub max_instances: usize,
    /// The events of one channel that wait for a subscriber. Default: 1,024.
    pub max_buffered_events: usize,
    /// The size of those events together. Default: 16 MiB.
    pub max_buffered_bytes: usize,
    /// The connections that a server checks at once. Default: 64.
    pub max_pending_connections: usize,
    /// How long a peer has to connect, present the secret or shake hands. In `mirror()` it starts
    /// again while a long frame or the states' values are arriving. Default: 10 s.
    pub handshake_timeout: Duration,
    /// How long a peer may take no data, or leave pings unanswered. Part of a frame counts as data
    /// and as an answer. Default: 30 s.
    pub stall_timeout: Duration,
    /// How long any peer may be silent, even a plain one that cannot be pinged. Default: none.
    pub idle_timeout: Option<Duration>,
    /// How long a request or a call waits for its reply. Default: 10 s.
    pub request_timeout: Duration,
    /// How long a mirror waits for the rest of a batch, before it applies what has come.
    /// Default: 10 s.
    pub batch_timeout: Duration,
    /// How long an event waits for a subscriber. Default: 5 s.
    pub buffer_timeout: Duration,
    /// How long a peer has to close its side after ours, or a child to exit. It starts again
    /// while a long frame is arriving. Default: 5 s.
    pub close_timeout: Duration,
    /// The same for a peer that answers pings, which may be working through our last emits. It
    /// starts again whenever the peer is heard. Default: 300 s.
    pub linger_timeout: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        const MIB: usize = 1024 * 1024;
        Self {
            max_frame_bytes: 16 * MIB,
            max_depth: 64,
            max_queued_bytes: 32 * MIB,
            max_names: 1024,
            max_name_bytes: 256,
            max_subscriptions: 16 * 1024,
            max_pending_requests: 1024,
            max_running_calls: 1024,
            max_instances: 64 * 1024,
            max_buffered_events: 1024,
            max_buffered_bytes: 16 * MIB,
            max_pending_connections: 64,
            handshake_timeout: Duration::from_secs(10),
            stall_timeout: Duration::from_secs(30),
            idle_timeout: None,
            request_timeout: Duration::from_secs(10),
            batch_timeout: Duration::from_secs(10),
            buffer_timeout: Duration::from_secs(5),
            close_timeout: Duration::from_secs(5),
            linger_timeout: Duration::from_secs(300),
        }
    }
}
