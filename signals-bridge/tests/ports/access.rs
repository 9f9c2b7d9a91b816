//! Tokens, and the headers of a WebSocket's request.

use signals_bridge::{
    Error,
    port::{Dial, Serve},
};

use crate::{assert_carries, sockets::secret, support::run};

#[test]
fn a_server_reads_each_clients_own_token() {
    run(async {
        let mut lines = Serve::on_port(0).require_token().tcp().await.unwrap();
        let mut messages = Serve::on_port(0).require_token().websocket().await.unwrap();
        let (address, url) = (lines.local_addr(), format!("ws://{}", messages.local_addr()));
        for token in ["ada", "\"é\n"] {
            let dial = Dial::new().secret(secret(token));
            for (dialled, accepted) in [
                tokio::try_join!(dial.tcp(address), lines.accept()).unwrap(),
                tokio::try_join!(dial.websocket(&url), messages.accept()).unwrap(),
            ] {
                assert_eq!(accepted.token().unwrap().expose(), token);
                assert_eq!(accepted.token(), Some(&secret(token)));
                assert_ne!(accepted.token(), Some(&secret("ada\0")));
                assert_eq!(dialled.token(), None);
                assert_carries(dialled, accepted).await;
            }
        }
    });
}

#[test]
fn a_bad_header_is_named_and_its_value_is_not_shown() {
    run(async {
        let server = Serve::on_port(0).websocket().await.unwrap();
        let url = format!("ws://{}", server.local_addr());
        for (name, value, expected) in [
            ("X-Key", "hush\r\nX-Other: 1", r#""X-Key" has a value that is not printable ASCII"#),
            ("X-Key", "hush é", r#""X-Key" has a value that is not printable ASCII"#),
            ("X Key", "hush", r#""X Key" has an invalid name"#),
            ("X-Key: hush", "", r#""X-Key:" has an invalid name"#),
            ("Upgrade", "hush", r#""Upgrade" is the WebSocket's own, and cannot be set"#),
        ] {
            let dial = Dial::new().secret(secret("hush")).header(name, value);
            assert!(!format!("{dial:?}").contains("hush"));
            let Err(Error::Usage(text)) = dial.websocket(&url).await else { panic!("{name}") };
            assert_eq!(text, format!("the header {expected}"));
        }
    });
}
