//! Exports a `Counter` and a `Status` to one page over a WebSocket, and prints how the link ended.
//!
//! Its arguments are the origin to allow and the secret to require.

#![forbid(unsafe_code)]

use std::{env, rc::Rc};

use peers::structs::{ControlsMirror, Counter, Status};
use signals_bridge::{Error, Link, Secret, port::Serve};
use tokio::task::{LocalSet, spawn_local};

#[tokio::main(flavor = "current_thread")]
async fn main() {
    match LocalSet::new().run_until(serve()).await {
        Ok(()) => println!("closed"),
        Err(error) => println!("failed: {error}"),
    }
}

async fn serve() -> Result<(), Error> {
    let argument = |index| env::args().nth(index).expect("usage: native-peer ORIGIN SECRET");
    let mut server = Serve::on_port(0)
        .allow_origin(argument(1))
        .secret(Secret::new(&argument(2))?)
        .on_fault(|fault| println!("{fault}"))
        .websocket()
        .await?;
    println!("ws://{}", server.local_addr());

    let mut link = Link::new(server.accept().await?);
    let (counter, status) = (Rc::new(Counter::default()), Status::default());
    status.set_level(7);
    link.export(&*counter)?;
    link.export(&status)?;

    let controls: ControlsMirror = link.mirror().await?;
    let handle = link.handle();
    controls.cancelled().connect({
        let handle = handle.clone();
        move || handle.close()
    });
    controls.started().connect(move |&end| {
        let (counter, handle) = (counter.clone(), handle.clone());
        spawn_local(async move { counter.count(end, &handle).await });
    });
    link.run().await
}
