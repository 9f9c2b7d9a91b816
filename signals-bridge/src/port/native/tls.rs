//! TLS on a connection that we open.

use std::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::Arc,
};

use tokio::io::{AsyncRead, AsyncWrite};
use tokio_rustls::{
    TlsConnector,
    client::TlsStream,
    rustls::{ClientConfig, pki_types::ServerName},
};

use crate::Error;

#[derive(Clone, Default)]
pub struct Tls {
    pub config: Option<Arc<ClientConfig>>,
    /// The name that the certificate must have, in place of the host that was dialled.
    pub name: Option<String>,
}

// A feature must not take these from `Dial`, and we never change the configuration.
impl UnwindSafe for Tls {}
impl RefUnwindSafe for Tls {}

impl Tls {
    pub fn is_wanted(&self) -> bool {
        self.config.is_some() || self.name.is_some()
    }

    pub async fn connect<S: AsyncRead + AsyncWrite + Unpin>(
        &self,
        host: &str,
        stream: S,
    ) -> Result<TlsStream<S>, Error> {
        let Some(config) = self.config.clone() else {
            return Err(Error::Usage("`Dial::tls_name` needs `Dial::tls` as well".into()));
        };
        let name = self.name.as_deref().unwrap_or(host.trim_matches(['[', ']']));
        let name = ServerName::try_from(name.to_owned())
            .map_err(|_| Error::Usage(format!("{name:?} is not a name for a TLS server")))?;
        Ok(TlsConnector::from(config).connect(name, stream).await?)
    }
}

impl fmt::Debug for Tls {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Tls");
        fields.field("is_set", &self.config.is_some()).field("name", &self.name).finish()
    }
}
