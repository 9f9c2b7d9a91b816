//! A greenhouse that any number of processes watch, on any machine that reaches the NATS server.
//!
//! ```sh
//! cargo run -p signals-bridge --features nats --example nats -- owner
//! cargo run -p signals-bridge --features nats --example nats -- mirror
//! ```
//!
//! Start more mirrors at any time, or restart the owner or the server. The server's address is in
//! `NATS_URL`, and 127.0.0.1:4222 without it.

#![forbid(unsafe_code)]

use std::{env, error::Error, process::ExitCode, time::Duration};

use async_nats::{Client, ConnectOptions};
use signals_bridge::{Link, port::NatsPort};
use signals_runtime::{State, signals};

const NAME: &str = "greenhouse";

#[signals(remote, on_watered(bed: u32))]
struct Greenhouse {
    #[signals(state)]
    moisture: State<u32>,
}

impl Greenhouse {
    async fn tend(&self) {
        for bed in (1..=4).cycle() {
            while self.moisture.get() > 40 {
                tokio::time::sleep(Duration::from_millis(400)).await;
                self.moisture.update(|percent| *percent -= 10);
            }
            self.emit().on_watered(bed);
            self.moisture.set(80);
        }
    }
}

async fn own(client: &Client) -> Result<(), signals_bridge::Error> {
    let greenhouse = Greenhouse { moisture: State::new(80), signals: Default::default() };
    let mut link = Link::new(NatsPort::owner(client, NAME).await?);
    link.export(&greenhouse)?;
    println!("exporting the {NAME}; stop with Ctrl-C");
    tokio::select! {
        outcome = link.run() => outcome,
        () = greenhouse.tend() => Ok(()),
    }
}

async fn watch(client: &Client) -> Result<(), signals_bridge::Error> {
    let mut link = Link::new(NatsPort::mirror(client, NAME).await?);
    link.on_fault(|fault| println!("({fault})"));
    let greenhouse: GreenhouseMirror = link.mirror().await?;
    println!("joined at {}% moisture", greenhouse.moisture().get());
    greenhouse.moisture().connect(|new, old| println!("moisture {old}% -> {new}%"));
    greenhouse.on_watered().connect(|bed| println!("watered bed {bed}"));
    link.run().await
}

async fn connect() -> Result<Client, String> {
    let url = env::var("NATS_URL").unwrap_or("127.0.0.1:4222".into());
    // With the default of a minute, mirrors would end before the client left a silent server.
    let options = ConnectOptions::new().ping_interval(Duration::from_secs(4));
    let client = options.connect(url).await;
    client.map_err(|error| format!("{error}; start `nats-server -a 127.0.0.1`, or set NATS_URL"))
}

async fn run() -> Result<(), Box<dyn Error>> {
    match env::args().nth(1).as_deref() {
        Some("owner") => Ok(own(&connect().await?).await?),
        Some("mirror") => Ok(watch(&connect().await?).await?),
        _ => Err("the argument must be `owner` or `mirror`".into()),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    if let Err(error) = run().await {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
