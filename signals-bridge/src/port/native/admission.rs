//! What a client must present before its port reaches the application.

use crate::{Error, Limits, Port, Secret};

#[derive(Clone, Debug, Default)]
pub enum Admission {
    #[default]
    Open,
    Secret(Secret),
    Token,
}

impl Admission {
    /// Gives the client's token, if one is asked for.
    pub async fn check(
        &self,
        port: &mut impl Port,
        limits: &Limits,
    ) -> Result<Option<Secret>, Error> {
        match self {
            Self::Open => Ok(None),
            Self::Secret(secret) => secret.require(port, limits).await.map(|()| None),
            Self::Token => Secret::receive(port, limits).await.map(Some),
        }
    }
}
