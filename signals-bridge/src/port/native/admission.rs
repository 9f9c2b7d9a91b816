//! What a server asks of a client before its port reaches the application.

use std::{net::SocketAddr, sync::Arc};

use crate::{
    Error, Fault, Limits, Port, Secret,
    flavour::{self, Flavour, Shared},
    logging::PeerSpan,
};

/// The options that `Serve` and `Accept` share.
#[derive(Clone, Default)]
pub struct Admission {
    pub credential: Credential,
    pub limits: Limits,
    #[cfg(feature = "websocket")]
    pub origins: Vec<String>,
    pub on_fault: Option<Arc<<Shared as Flavour>::OnFault>>,
}

/// What a client must present.
#[derive(Clone, Default)]
pub enum Credential {
    #[default]
    None,
    Secret(Secret),
    Token,
}

impl Admission {
    /// Gives the client's token, if one is asked for.
    pub async fn check(&self, port: &mut impl Port) -> Result<Option<Secret>, Error> {
        match &self.credential {
            Credential::None => Ok(None),
            Credential::Secret(secret) => secret.require(port, &self.limits).await.map(|()| None),
            Credential::Token => Secret::receive(port, &self.limits).await.map(Some),
        }
    }

    /// Tells the application of a client that was not admitted.
    pub fn report(&self, peer: Option<SocketAddr>, error: Error) {
        let _span = PeerSpan::default().enter(|| peer);
        flavour::report::<Shared>(self.on_fault.as_deref(), &Fault::Port(error));
    }
}
