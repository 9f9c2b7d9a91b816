//! The ports that a [`Dial`] connects again and again.

use tokio::net::ToSocketAddrs;

use super::dial::Dial;
use crate::port::Redial;

impl Dial {
    /// A port that connects as [`tcp`](Self::tcp) does, whenever its link needs a connection. A
    /// host name is looked up each time.
    ///
    /// ```
    /// use signals_bridge::{port::{Dial, Redial}, sync::Link};
    ///
    /// let link: Link<Redial> = Link::new(Dial::new().redial_tcp("127.0.0.1:9000"));
    /// ```
    pub fn redial_tcp(&self, address: impl ToSocketAddrs + Clone + Send + 'static) -> Redial {
        let mut dial = self.clone();
        dial.wants_reason = true;
        Redial::boxed(move || {
            let (dial, address) = (dial.clone(), address.clone());
            async move { dial.tcp(address).await }
        })
    }

    /// A port that connects as [`websocket`](Self::websocket) does, whenever its link needs a
    /// connection.
    ///
    /// ```
    /// use signals_bridge::{Link, port::Dial};
    ///
    /// let link = Link::new(Dial::new().redial_websocket("ws://127.0.0.1:9000"));
    /// ```
    #[cfg(feature = "websocket")]
    pub fn redial_websocket(&self, url: impl Into<String>) -> Redial {
        let (dial, url) = (self.clone(), url.into());
        Redial::boxed(move || {
            let (dial, url) = (dial.clone(), url.clone());
            async move { dial.websocket(&url).await }
        })
    }
}
