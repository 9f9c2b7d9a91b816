//! `Dial` over TLS, on loopback, with a certificate made here.

use std::{net::Ipv4Addr, sync::Arc};

use signals_bridge::{
    Error, Limits,
    port::{Dial, Serve, StreamPort, WebSocketPort},
};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{ClientConfig, RootCertStore, ServerConfig, crypto::ring, pki_types::PrivateKeyDer},
    server::TlsStream,
};

use crate::{assert_carries, secret, support::run};

struct Server {
    listener: TcpListener,
    acceptor: TlsAcceptor,
    address: String,
    /// Trusts this server alone.
    dial: Dial,
}

impl Server {
    async fn named(name: &str) -> Self {
        let made = rcgen::generate_simple_self_signed([name.to_owned()]).unwrap();
        let key = PrivateKeyDer::Pkcs8(made.signing_key.serialize_der().into());
        #[allow(deprecated, reason = "ring needs only a C compiler, and guards nothing here")]
        let provider = Arc::new(ring::default_provider());
        let server = ServerConfig::builder_with_provider(provider.clone());
        let server = server.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let server = server.with_single_cert(vec![made.cert.der().clone()], key).unwrap();
        let mut roots = RootCertStore::empty();
        roots.add(made.cert.der().clone()).unwrap();
        let client = ClientConfig::builder_with_provider(provider);
        let client = client.with_safe_default_protocol_versions().unwrap();
        let client = client.with_root_certificates(roots).with_no_client_auth();
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        let address = listener.local_addr().unwrap().to_string();
        Self { listener, acceptor: Arc::new(server).into(), address, dial: Dial::new().tls(client) }
    }

    async fn accept(&self) -> std::io::Result<TlsStream<TcpStream>> {
        self.acceptor.accept(self.listener.accept().await?.0).await
    }
}

#[test]
fn a_websocket_carries_a_secret_and_a_link() {
    run(async {
        let server = Server::named("127.0.0.1").await;
        let accepting = async {
            let socket = tokio_tungstenite::accept_async(server.accept().await?).await.unwrap();
            let mut port = WebSocketPort::new(socket);
            secret("open").require(&mut port, &Limits::default()).await.map(|()| port)
        };
        let dial = server.dial.clone().secret(secret("open"));
        let url = format!("wss://{}", server.address);
        let (dialled, accepted) = tokio::try_join!(dial.websocket(&url), accepting).unwrap();
        assert_carries(accepted, dialled).await;
    });
}

#[test]
fn tcp_carries_a_link_to_an_address_or_a_name() {
    run(async {
        let server = Server::named("127.0.0.1").await;
        let (dialled, accepted) = tokio::join!(server.dial.tcp(&server.address), server.accept());
        assert_carries(dialled.unwrap(), StreamPort::new(accepted.unwrap())).await;

        let server = Server::named("jobs.example").await;
        let dial = server.dial.clone().tls_name("jobs.example");
        let (dialled, accepted) = tokio::join!(dial.tcp(&server.address), server.accept());
        assert_carries(StreamPort::new(accepted.unwrap()), dialled.unwrap()).await;
    });
}

#[test]
fn a_certificate_for_another_name_or_from_a_stranger_is_refused() {
    run(async {
        let (server, other) = (Server::named("jobs.example").await, Server::named("x").await);
        let url = format!("wss://{}", server.address);
        for dial in [server.dial.clone(), other.dial.tls_name("jobs.example")] {
            let (dialled, accepted) = tokio::join!(dial.websocket(&url), server.accept());
            let error = dialled.unwrap_err().to_string();
            assert!(error.contains("invalid peer certificate") && accepted.is_err(), "{error}");
        }
    });
}

#[test]
fn a_name_without_a_configuration_does_not_fall_back_to_plain_text() {
    run(async {
        let server = Serve::on_port(0).tcp().await.unwrap();
        let outcome = Dial::new().tls_name("jobs.example").tcp(server.local_addr()).await;
        assert!(matches!(outcome, Err(Error::Usage(text)) if text.contains("`Dial::tls`")));
    });
}

#[test]
fn a_ws_address_stays_plain() {
    run(async {
        let dial = Server::named("127.0.0.1").await.dial;
        let mut server = Serve::on_port(0).websocket().await.unwrap();
        let url = format!("ws://{}", server.local_addr());
        let (dialled, accepted) = tokio::try_join!(dial.websocket(&url), server.accept()).unwrap();
        assert_carries(dialled, accepted).await;
    });
}
