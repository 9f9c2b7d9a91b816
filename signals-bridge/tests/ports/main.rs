//! The native ports, and the example that uses them.

#[cfg(unix)]
mod child;
mod fibonacci;
mod sockets;
#[path = "../support/mod.rs"]
mod support;
mod websocket;

use signals_bridge::{Link, Port};
use signals_runtime::signals;

#[signals(remote, stepped(u64), stopped(String))]
#[derive(Default)]
struct Fibonacci {}

/// Sends enough to fill any buffer from one port to the other, and closes.
async fn assert_carries(from: impl Port, to: impl Port) {
    let (mut owner, mut observer) = (Link::new(from), Link::new(to));
    let (fibonacci, text) = (Fibonacci::default(), "é\n".repeat(300_000));
    owner.export(&fibonacci).unwrap();
    (0..5000).for_each(|step| fibonacci.emit().stepped(step));
    fibonacci.emit().stopped(text.clone());
    drop(fibonacci);
    let observe = async {
        let mirror: FibonacciMirror = observer.mirror().await?;
        let (steps, stops) = (mirror.stepped().record(), mirror.stopped().record());
        observer.run().await?;
        Ok((steps.take(), stops.take()))
    };
    let ((), (steps, stops)) = tokio::try_join!(owner.run(), observe).unwrap();
    assert!(steps.into_iter().eq(0..5000) && stops == [text]);
}
