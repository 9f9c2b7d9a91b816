use std::{fmt, future::poll_fn, sync::Arc, time::Duration};

use serde::Deserialize;
use subtle::ConstantTimeEq;

use crate::{
    Error, Limits, Port,
    port::{Frame, FrameKind, Incoming, SendError},
    session::Refusal,
    timer::within,
    wire::{Extra, link::refusing_pong, quoted},
};

/// How long a refused peer is given to take the news.
const REFUSAL_TIMEOUT: Duration = Duration::from_secs(1);

/// A shared secret that the dialling side presents as its first frame.
///
/// It travels as plain text, so on an untrusted network it needs TLS under it. A client's own
/// token is a `Secret` too. `==` takes constant time, and `Debug` shows nothing of the text.
///
/// ```
/// use signals_bridge::Secret;
///
/// let token = Secret::new("ada-4f1c")?;
/// assert_eq!(token, Secret::new("ada-4f1c")?);
/// assert_eq!(token.expose(), "ada-4f1c");
/// assert_eq!(format!("{token:?}"), "Secret(..)");
/// # Ok::<(), signals_bridge::Error>(())
/// ```
#[derive(Clone)]
pub struct Secret(Arc<str>);

impl Secret {
    /// The longest secret, in bytes.
    pub const MAX_BYTES: usize = 1024;
    /// Room for the longest secret with every byte escaped.
    pub(crate) const MAX_FRAME_BYTES: usize = 8 * Self::MAX_BYTES;

    /// Makes a secret.
    ///
    /// # Errors
    /// If it is empty, as an unset variable would be, or longer than [`MAX_BYTES`](Self::MAX_BYTES).
    pub fn new(secret: &str) -> Result<Self, Error> {
        if secret.is_empty() || secret.len() > Self::MAX_BYTES {
            let most = Self::MAX_BYTES;
            return Err(Error::Usage(format!("a secret must have 1 to {most} bytes")));
        }
        Ok(Self(secret.into()))
    }

    /// The text, for a token that must be decoded or looked up.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// Sends the secret. Call it on the dialling side, before the port goes to a link or channel.
    ///
    /// # Errors
    /// If the port fails, or takes nothing within the handshake timeout. A wrong secret shows
    /// later, as a port that ends or fails before the handshake.
    pub async fn present(&self, port: &mut impl Port, limits: &Limits) -> Result<(), Error> {
        self.present_asking(port, limits, false).await
    }

    /// With `wants_reason`, a server that refuses the secret says so in a frame. Over TCP, nothing
    /// else tells a refusal from a server that has died.
    pub(crate) async fn present_asking(
        &self,
        port: &mut impl Port,
        limits: &Limits,
        wants_reason: bool,
    ) -> Result<(), Error> {
        let explain = if wants_reason { r#","explain":true"# } else { "" };
        let text = format!(r#"{{"secret":{}{explain}}}"#, quoted(&self.0));
        within(limits.handshake_timeout, "the peer to take the secret", async {
            poll_fn(|cx| port.poll_ready(cx)).await?;
            port.send(Frame { text: &text, kind: FrameKind::Secret }).map_err(
                |error| match error {
                    SendError::Skipped(fault) => fault.into(),
                    SendError::Failed(error) => error,
                },
            )?;
            poll_fn(|cx| port.poll_flush(cx)).await
        })
        .await
    }

    /// Reads one frame and compares it in constant time. Call it on the accepting side, and drop
    /// the port if it fails. A WebSocket is then closed with code 1008. No frame is sent, except
    /// the reason for a refusal to a peer that asks for one.
    ///
    /// # Errors
    /// If the first frame is anything else, or does not come within the handshake timeout.
    pub async fn require(&self, port: &mut impl Port, limits: &Limits) -> Result<(), Error> {
        let judge = |presented: Option<String>| match presented {
            Some(secret) if self.matches(&secret) => Ok(()),
            Some(_) => Err("it presented a wrong secret"),
            None => Err("it presented no secret"),
        };
        admit(port, limits, judge).await
    }

    /// Reads the peer's own token, whatever its value.
    #[cfg(feature = "tokio")]
    pub(crate) async fn receive(port: &mut impl Port, limits: &Limits) -> Result<Self, Error> {
        let judge = |presented: Option<String>| match presented {
            Some(token) => Self::new(&token).map_err(|_| "its token is empty or too long"),
            None => Err("it presented no token"),
        };
        admit(port, limits, judge).await
    }

    fn matches(&self, presented: &str) -> bool {
        // Padded to one size, so that the time does not tell the length either.
        let padded = |text: &str| {
            let mut bytes = text.as_bytes().to_vec();
            bytes.resize(Self::MAX_BYTES, 0);
            bytes
        };
        (padded(&self.0).ct_eq(&padded(presented)) & self.0.len().ct_eq(&presented.len())).into()
    }
}

/// Judges what the first frame presents, and tells a refused peer.
async fn admit<T>(
    port: &mut impl Port,
    limits: &Limits,
    judge: impl FnOnce(Option<String>) -> Result<T, &'static str>,
) -> Result<T, Error> {
    let (refusal, mut telling) = match read_presented(port, limits).await {
        Ok(presented) => {
            let wants_reason = presented.as_ref().is_some_and(|presented| presented.1);
            let reason = match judge(presented.map(|presented| presented.0)) {
                Ok(admitted) => return Ok(admitted),
                Err(reason) => reason,
            };
            (
                Error::Refused(reason.into()),
                wants_reason.then(|| Refusal::Send(refusing_pong("a wrong secret"))),
            )
        }
        Err(error) => (error, None),
    };
    let told = poll_fn(|cx| match &mut telling {
        Some(telling) => telling.poll(cx, port, &refusal),
        None => port.poll_abort(cx, &refusal).map(Ok),
    });
    let limit = REFUSAL_TIMEOUT.min(limits.handshake_timeout / 4);
    let _ = within(limit, "the peer to take its refusal", told).await;
    Err(refusal)
}

/// The text that the first frame presents, and whether it asks for the reason of a refusal.
async fn read_presented(
    port: &mut impl Port,
    limits: &Limits,
) -> Result<Option<(String, bool)>, Error> {
    #[derive(Deserialize)]
    struct Presented<'a> {
        secret: String,
        #[serde(borrow, default)]
        explain: Extra<'a>,
    }

    port.set_limits(&Limits { max_frame_bytes: Secret::MAX_FRAME_BYTES, ..*limits });
    let first = poll_fn(|cx| port.poll_receive(cx));
    let presented = match within(limits.handshake_timeout, "the secret", first).await? {
        Incoming::Frame(text) => serde_json::from_str(&text)
            .ok()
            .map(|Presented { secret, explain }| (secret, explain.is_true())),
        _ => None,
    };
    port.set_limits(limits);
    Ok(presented)
}

impl PartialEq for Secret {
    fn eq(&self, other: &Self) -> bool {
        self.matches(&other.0)
    }
}

impl Eq for Secret {}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Secret(..)")
    }
}
