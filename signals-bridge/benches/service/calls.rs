//! A call's round trip on loopback, beside a hand-written JSON request.
//!
//! Each server has a thread and a runtime of its own, and each client is a spawned task. One request
//! is under way at a time.

use std::{
    net::{Ipv4Addr, SocketAddr},
    thread,
    time::Instant,
};

use futures_util::{SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use signals_bridge::{
    Port,
    port::{Dial, Serve},
    sync::Link,
};
use signals_runtime::signals;
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
};
use tokio_tungstenite::{
    WebSocketStream, accept_async_with_config, client_async_with_config,
    tungstenite::{Message, protocol::WebSocketConfig},
};

use crate::{Outcome, block_on};

const CALLS: u64 = 2000;
const ROUNDS: usize = 21;
const TARGET_RATIO: f64 = 1.3;

#[derive(Clone, Copy, Debug)]
enum Transport {
    Tcp,
    WebSocket,
}

#[derive(Serialize, Deserialize)]
struct Spec {
    name: String,
    steps: u64,
}

fn spec(steps: u64) -> Spec {
    Spec { name: "Rebuild the search index".into(), steps }
}

fn answer(spec: &Spec) -> u64 {
    spec.steps + spec.name.len() as u64
}

trait Client {
    fn add_job(&mut self, id: u64, spec: Spec) -> impl Future<Output = Outcome<u64>> + Send;
}

/// Gives the microseconds of one round trip, and checks every answer.
async fn time(client: &mut impl Client) -> Outcome<f64> {
    let (base, start) = (answer(&spec(0)), Instant::now());
    for number in 0..CALLS {
        assert_eq!(client.add_job(number, spec(number)).await?, base + number, "a wrong answer");
    }
    Ok(start.elapsed().as_secs_f64() * 1e6 / CALLS as f64)
}

#[signals(sync, remote, call add_job(spec: Spec) -> u64)]
#[derive(Default)]
struct Queue {}

struct Answerer;

impl QueueCalls for Answerer {
    async fn add_job(&self, spec: Spec) -> u64 {
        answer(&spec)
    }
}

impl Client for QueueMirror {
    async fn add_job(&mut self, _: u64, spec: Spec) -> Outcome<u64> {
        Ok(self.call().add_job(spec).await?)
    }
}

async fn serve_by_bridge(transport: Transport, listening: impl FnOnce(SocketAddr)) -> Outcome {
    let mut server = match transport {
        Transport::Tcp => Serve::on_port(0).tcp().await?,
        Transport::WebSocket => Serve::on_port(0).websocket().await?,
    };
    listening(server.local_addr());
    let (queue, mut link) = (Queue::default(), Link::new(server.accept().await?));
    link.export_with(&queue, Answerer)?;
    Ok(link.run().await?)
}

async fn call_over(port: impl Port + Send + 'static) -> Outcome<f64> {
    let mut link = Link::new(port);
    let mut queue: QueueMirror = link.mirror().await?;
    let handle = link.handle();
    tokio::spawn(link.run());
    let time = time(&mut queue).await?;
    handle.close();
    handle.closed().await?;
    Ok(time)
}

async fn call_by_bridge(transport: Transport, address: SocketAddr) -> Outcome<f64> {
    let port = match transport {
        Transport::Tcp => Dial::new().tcp(address).await?,
        Transport::WebSocket => Dial::new().websocket(&format!("ws://{address}")).await?,
    };
    call_over(port).await
}

#[derive(Serialize, Deserialize)]
struct Request<'a> {
    id: u64,
    method: &'a str,
    spec: Spec,
}

#[derive(Serialize, Deserialize)]
struct Response {
    id: u64,
    result: u64,
}

fn request(id: u64, spec: Spec) -> Outcome<String> {
    Ok(serde_json::to_string(&Request { id, method: "add_job", spec })?)
}

fn respond(text: &str) -> Outcome<String> {
    let Request { id, method, spec } = serde_json::from_str(text)?;
    assert_eq!(method, "add_job");
    Ok(serde_json::to_string(&Response { id, result: answer(&spec) })?)
}

fn result(id: u64, text: &str) -> Outcome<u64> {
    let response: Response = serde_json::from_str(text)?;
    assert_eq!(response.id, id);
    Ok(response.result)
}

/// The read buffer that the bridge uses, which is quicker for small messages than the default.
fn config() -> Option<WebSocketConfig> {
    Some(WebSocketConfig::default().read_buffer_size(4 * 1024))
}

async fn serve_by_hand(transport: Transport, listening: impl FnOnce(SocketAddr)) -> Outcome {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    listening(listener.local_addr()?);
    let (stream, _) = listener.accept().await?;
    stream.set_nodelay(true)?;
    match transport {
        Transport::Tcp => {
            let (mut stream, mut line) = (BufReader::new(stream), String::new());
            while stream.read_line(&mut line).await? > 0 {
                stream.write_all((respond(&line)? + "\n").as_bytes()).await?;
                line.clear();
            }
        }
        Transport::WebSocket => {
            let mut socket = accept_async_with_config(stream, config()).await?;
            while let Some(Message::Text(text)) = socket.next().await.transpose()? {
                socket.send(respond(&text)?.into()).await?;
            }
        }
    }
    Ok(())
}

/// A connection, and a buffer for its lines.
struct Lines(BufReader<TcpStream>, String);

impl Client for Lines {
    async fn add_job(&mut self, id: u64, spec: Spec) -> Outcome<u64> {
        let Self(stream, line) = self;
        stream.write_all((request(id, spec)? + "\n").as_bytes()).await?;
        line.clear();
        stream.read_line(line).await?;
        result(id, line)
    }
}

impl Client for WebSocketStream<TcpStream> {
    async fn add_job(&mut self, id: u64, spec: Spec) -> Outcome<u64> {
        self.send(request(id, spec)?.into()).await?;
        result(id, self.next().await.ok_or("no response")??.to_text()?)
    }
}

async fn call_by_hand(transport: Transport, address: SocketAddr) -> Outcome<f64> {
    let stream = TcpStream::connect(address).await?;
    stream.set_nodelay(true)?;
    match transport {
        Transport::Tcp => time(&mut Lines(BufReader::new(stream), String::new())).await,
        Transport::WebSocket => {
            let url = format!("ws://{address}");
            let (mut socket, _) = client_async_with_config(url, stream, config()).await?;
            let time = time(&mut socket).await?;
            socket.close(None).await?;
            Ok(time)
        }
    }
}

fn round(transport: Transport, is_bridge: bool) -> Outcome<f64> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let listening = move |address| sender.send(address).expect("the client waits");
    let server = thread::spawn(move || match is_bridge {
        true => block_on(serve_by_bridge(transport, listening)),
        false => block_on(serve_by_hand(transport, listening)),
    });
    let address = receiver.recv()?;
    let time = block_on(async {
        match is_bridge {
            true => tokio::spawn(call_by_bridge(transport, address)).await?,
            false => tokio::spawn(call_by_hand(transport, address)).await?,
        }
    })?;
    server.join().map_err(|_| "the server panicked")??;
    Ok(time)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn measure() -> Outcome {
    println!("a round trip; the median of {ROUNDS} alternating rounds of {CALLS}");
    let mut outcome = Ok(());
    for transport in [Transport::Tcp, Transport::WebSocket] {
        let rounds = (0..ROUNDS).map(|_| Ok((round(transport, false)?, round(transport, true)?)));
        let rounds = rounds.collect::<Outcome<Vec<_>>>()?;
        let by_hand = median(rounds.iter().map(|round| round.0));
        let by_bridge = median(rounds.iter().map(|round| round.1));
        let ratio = median(rounds.iter().map(|(by_hand, by_bridge)| by_bridge / by_hand));
        println!(
            "  {:9}  hand-written {by_hand:.1} µs, a call {by_bridge:.1} µs: {ratio:.2}x (target {TARGET_RATIO}x)",
            format!("{transport:?}"),
        );
        if ratio > TARGET_RATIO {
            outcome = Err("a call is slower than its target".into());
        }
    }
    outcome
}
