//! The bridge on an axum router, over TLS, and under `tracing`.

mod logging;
mod router;
#[path = "../../signals-bridge/tests/support/mod.rs"]
mod support;
mod tls;

use signals_bridge::{Link, Port, Secret};
use signals_runtime::signals;

#[signals(sync, remote, said(String))]
#[derive(Default)]
struct Speaker {}

fn secret(text: &str) -> Secret {
    Secret::new(text).unwrap()
}

/// Sends more than a stranger may, and more than one fragment holds, and closes.
async fn assert_carries(from: impl Port, to: impl Port) {
    let (mut owner, mut observer) = (Link::new(from), Link::new(to));
    let (speaker, texts) = (Speaker::default(), ["short".to_owned(), "é\n".repeat(100_000)]);
    owner.export(&speaker).unwrap();
    texts.iter().for_each(|text| speaker.emit().said(text.clone()));
    drop(speaker);
    let observe = async {
        let said = observer.mirror::<SpeakerMirror>().await?.said().record();
        observer.run().await.map(|()| said.take())
    };
    let ((), said) = tokio::try_join!(owner.run(), observe).unwrap();
    assert!(said == texts);
}
