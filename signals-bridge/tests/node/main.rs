//! Plain Node.js peers on each side of both protocols. `.ci/node` runs these.

#![forbid(unsafe_code)]

#[path = "../support/mod.rs"]
mod support;

use std::process::Command;

use futures_util::StreamExt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use signals_bridge::{
    Channel, Link, Port, Secret,
    port::{ChildPort, Serve},
};
use signals_runtime::{Bus, Emitter, SignalStream, State, signals};
use support::{Faults, example, is_pending, run};
use tokio::task::spawn_local;

fn node(script: &str) -> Command {
    let mut command = Command::new("node");
    command.args(["--experimental-websocket", "--no-warnings"]);
    command.arg(format!("{}/tests/node/{script}", env!("CARGO_MANIFEST_DIR")));
    command
}

/// Runs `test` against the script over stdio, TCP and WebSocket, and checks that it succeeds.
fn on_each_transport(script: &str, test: impl AsyncFn(Box<dyn Port>)) {
    run(async {
        test(Box::new(ChildPort::spawn(node(script)).unwrap())).await;
        for kind in ["tcp", "ws"] {
            let serve = Serve::on_port(0).secret(Secret::new("open").unwrap());
            let server = if kind == "tcp" { serve.tcp().await } else { serve.websocket().await };
            let mut server = server.unwrap();
            let mut command = tokio::process::Command::from(node(script));
            command.args([kind, &server.local_addr().port().to_string(), "open"]);
            let mut peer = command.kill_on_drop(true).spawn().unwrap();
            test(Box::new(server.accept().await.unwrap())).await;
            assert!(peer.wait().await.unwrap().success(), "over {kind}");
        }
    });
}

#[signals(remote, stepped(u64), stopped(String))]
struct Fibonacci {}

#[test]
fn node_owns_and_rust_mirrors() {
    on_each_transport("owner.mjs", async |port| {
        let (mut link, faults) = (Link::new(port), Faults::default());
        link.on_fault(faults.handler());
        let mirror: FibonacciMirror = link.mirror().await.unwrap();
        let (steps, stops, handle) =
            (mirror.stepped().record(), mirror.stopped().record(), link.handle());
        mirror.stopped().connect(move |_| handle.close());
        link.run().await.unwrap();
        assert_eq!(
            (steps.take(), stops.take()),
            (vec![0, 1, 1, 2, (1 << 53) - 1], vec!["done é😀".into()])
        );
        let faults = faults.take();
        assert!(
            faults.len() == 2 && faults.iter().all(|fault| fault.contains("`stepped`: argument 1"))
        );
    });
}

#[test]
fn the_example_watches_a_node_worker() {
    let worker = node("owner.mjs");
    let mut watch = Command::new(example("fibonacci"));
    let output = watch.args(["watch", "node"]).args(worker.get_args()).output().unwrap();
    assert!(output.status.success());
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        "stepped 0\nstepped 1\nstepped 1\nstepped 2\nstepped 9007199254740991\nstopped done é😀\n"
    );
}

#[test]
fn node_observes_the_example() {
    assert!(node("observer.mjs").arg(example("fibonacci")).status().unwrap().success());
}

#[signals(remote, moved(i64, &str), validate(u8) -> bool)]
#[derive(Default)]
struct Editor {
    #[signals(state)]
    zoom: State<f64>,
}

#[signals(remote, saw(String, Value))]
struct Echo {}

#[test]
fn node_observes_and_owns_on_one_link() {
    on_each_transport("echo.mjs", async |port| {
        let (mut link, editor) = (Link::new(port), Editor::default());
        editor.zoom.set(1.5);
        link.export(&editor).unwrap();
        let mut seen = link.mirror::<EchoMirror>().await.unwrap().saw().stream();
        let handle = link.handle();
        editor.emit().moved(i64::MIN, "a\u{2028}\n");
        editor.zoom.set(0.1);
        let _unanswered = editor.ask(&handle).validate(7);
        let link = spawn_local(link.run());
        for (signal, arguments) in [
            ("siginit", json!(["moved", "validate", "zoom"])),
            ("zoom", json!([1.5])),
            ("moved", json!(["-9223372036854775808", "a\u{2028}\n"])),
            ("zoom", json!([0.1])),
            ("validate", json!([7])),
        ] {
            assert_eq!(seen.next().await, Some((signal.into(), arguments)));
        }
        handle.close();
        link.await.unwrap().unwrap();
        assert_eq!(seen.next().await, None);
    });
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Ready;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct UserUpdate {
    id: u32,
    name: String,
}

fn stream<E: Clone + 'static>(bus: &Bus) -> SignalStream<E> {
    let emitter = Emitter::<fn(&E)>::new();
    let stream = emitter.signal().stream();
    bus.on::<E>(move |event, ()| emitter.emit(event));
    stream
}

#[test]
fn node_and_rust_publish_and_subscribe() {
    on_each_transport("users.mjs", async |port| {
        let (bus, faults) = (Bus::new(), Faults::default());
        let channel =
            Channel::with_id("rust", support::limits(|limits| limits.buffer_timeout *= 10));
        channel.on_fault(faults.handler());
        channel.share::<Ready>(&bus).unwrap();
        channel.share::<UserUpdate>(&bus).unwrap();
        let mut updates = stream::<UserUpdate>(&bus);
        let port = channel.add_port(port);
        spawn_local(channel.run());

        // Each side's first event waits in its buffer for the other to subscribe.
        channel.emit_to("node", "Rename", &json!({ "id": 1, "name": "ada" })).unwrap();
        assert_eq!(updates.next().await, Some(UserUpdate { id: 1, name: "ADA".into() }));
        let mut readiness = stream::<Ready>(&bus);
        assert_eq!(readiness.next().await, Some(Ready));

        channel.emit_by_name("Rest", &()).unwrap();
        assert_eq!(readiness.next().await, Some(Ready));
        assert!(is_pending(channel.subscribed("Rename")).await);

        channel.emit_by_name("Leave", &()).unwrap();
        port.closed().await.unwrap();
        assert_eq!((updates.try_next(), faults.take()), (None, vec![]));
    });
}
