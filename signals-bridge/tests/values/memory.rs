//! Reading a frame takes at most six times its size, the frame included, and gives that back.
//!
//! `FRAME_BYTES=16777216 cargo test --test values memory -- --nocapture` prints each peak.
//! That takes minutes, so `FRAME_FILTER` keeps only the templates that contain its text.

use std::{cell::Cell, rc::Rc};

use serde::{Deserialize, Serialize};
use signals_bridge::Link;
use signals_runtime::{Bus, State, signals};

use crate::peer::Peer;

/// A list of these takes no memory, so that only the reading is measured.
#[derive(Clone, Serialize, Deserialize)]
struct Empty {}

#[derive(Clone, Serialize, Deserialize)]
enum Data {
    Number(u64),
    Wide(u128),
    Float(f64),
    Letter(char),
    Text(String),
    List(u64, Vec<Empty>),
    Keyed(std::collections::BTreeMap<bool, u8>),
    Tagged(Tagged),
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Row { id: u64 },
}

#[signals(remote, data(Data))]
#[derive(Default)]
struct Source {
    #[signals(state)]
    text: State<String>,
}

/// What a frame leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Delivered,
    Fault,
    Ignored,
}
use Outcome::{Delivered, Fault, Ignored};

/// In a template, `@` stands for a filling that is repeated until the frame has its size.
type Case = (&'static str, &'static [&'static str], Outcome);

/// Plain, six times as long in an error, and unescaped into a buffer that grows by doubling.
const STRINGS: &[&str] =
    &["a", "\u{7f}", "\\n", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa\u{7f}\\t"];

const PAYLOADS: &[Case] = &[
    (r#"{"Text":"@"}"#, STRINGS, Delivered),
    (r#"{"Text":"@\n"}"#, &["a"], Delivered),
    (r#"{"Number":"@"}"#, STRINGS, Fault),
    (r#"{"Number":"@\n"}"#, &["\u{7f}"], Fault),
    (r#"{"Letter":"@"}"#, &["\u{7f}"], Fault),
    (r#"{"List":"@"}"#, &["\u{7f}"], Fault),
    (r#"{"Keyed":{"@":1}}"#, &["\u{7f}"], Fault),
    (r#"{"Tagged":{"kind":"Row","id":"@"}}"#, &["\u{7f}"], Fault),
    (r#""@""#, STRINGS, Fault),
    (r#"{"Wide":@}"#, &["1"], Fault),
    (r#"{"Wide":"@"}"#, &["1"], Fault),
    (r#"{"Float":0.@}"#, &["1"], Delivered),
    (r#"{"List":[1,[@{}]]}"#, &["{},", r#"{"a":0},"#], Delivered),
    (r#"{"List":["9007199254740993",[@{}]]}"#, &["{},"], Delivered),
    (r#"{"List":[1,[{@"":0}]]}"#, &[r#""":0,"#], Delivered),
];

const LINK_FRAMES: &[Case] = &[
    (r#"{"signal":"@"}"#, STRINGS, Fault),
    (r#"{"signal":"@","args":1,"request":1}"#, STRINGS, Fault),
    (r#"{"link":"@"}"#, STRINGS, Fault),
    (r#"{"link":"reply","request":1,"refusal":"@"}"#, STRINGS, Ignored),
    (r#"{"link":"gone","args":["@"]}"#, STRINGS, Fault),
    (r#"{"link":"ping","request":"@","@":[@0]}"#, &[" "], Ignored),
    (r#"{"link":"nothing","request":"@"}"#, STRINGS, Fault),
    (r#"{"link":"ping","other":[@0]}"#, &["0,", "[],"], Ignored),
    (r#"{"link":"ping",@"":0}"#, &[r#""":0,"#], Ignored),
    (r#"{"signal":"siginit","args":[@""]}"#, &[r#""","#], Fault),
    (r#"{"signal":"siginit","bridgeVersion":"@"}"#, STRINGS, Fault),
    (r#"{"signal":"data","args":[@0],"exact":"0"}"#, &[r#"{"a":0},"#], Fault),
    (r#"{"signal":"data","args":[{}],"exact":"[{@\"\":0}]"}"#, &[r#"\"\":0,"#], Fault),
    (r#"{"signal":"data","args":[{@"":0}],"exact":"[{}]"}"#, &[r#""":0,"#], Fault),
    ("@", &["\u{7f}", "["], Fault),
];

const CHANNEL_FRAMES: &[Case] = &[
    (r#"{"type":"@"}"#, STRINGS, Fault),
    (r#"{"type":"closeEvent","source":"@"}"#, STRINGS, Fault),
    (r#"{"type":"dataEvent","name":"@"}"#, STRINGS, Fault),
    (r#"{"type":"dataEvent","name":"Data","target":"@"}"#, STRINGS, Ignored),
    (r#"{"type":"subscribeEvent","name":"@"}"#, STRINGS, Fault),
    (r#"{"type":"subscribeEvent","name":[@""]}"#, &[r#""","#], Fault),
    (r#"{"type":"startEvent","bridgeVersion":"@"}"#, STRINGS, Fault),
    (r#"{"type":"startEvent","other":[@0]}"#, &["0,"], Ignored),
    (r#"{"type":"dataEvent","name":"Data","data":{@"":0},"exact":"{}"}"#, &[r#""":0,"#], Fault),
];

/// What may stay allocated afterwards, whatever the frame's size: queues, timers, the last fault.
const KEPT_BYTES: i64 = 32 * 1024;

fn frame_bytes() -> usize {
    std::env::var("FRAME_BYTES").map_or(128 * 1024, |bytes| bytes.parse().unwrap())
}

/// Each `@` is replaced by a run of `filling`, and each `#` by a run of it as it is in a string.
fn fill(template: &str, filling: &str) -> String {
    let inside = escaped(filling);
    let unit = template.matches('@').count() * filling.len()
        + template.matches('#').count() * inside.len();
    let times = (frame_bytes() - template.len()) / unit;
    template.replace('@', &filling.repeat(times)).replace('#', &inside.repeat(times))
}

fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', r#"\""#)
}

/// Checks `frames`, and every payload as `key`: alone, as `exact` alone, and as both.
fn check_all(start: fn(Rc<Cell<bool>>) -> Peer, frames: &[Case], head: &str, key: &str) {
    let mut cases: Vec<_> = frames.iter().map(|case| (case.0.to_owned(), case.1, case.2)).collect();
    for &(payload, fillings, outcome) in PAYLOADS {
        let payload = if key == "args" { format!("[{payload}]") } else { payload.into() };
        let exact = format!(r#""exact":"{}""#, escaped(&payload).replace('@', "#"));
        let plain = format!(r#""{key}":{payload}"#);
        for fields in [format!("{plain},{exact}"), plain, exact] {
            cases.push((format!("{{{head},{fields}}}"), fillings, outcome));
        }
    }
    let filter = std::env::var("FRAME_FILTER").unwrap_or_default();
    cases.retain(|case| case.0.contains(&filter));
    for (template, fillings, expected) in cases {
        for filling in fillings {
            let (frame, delivered) = (fill(&template, filling), Rc::new(Cell::new(false)));
            let mut peer = start(delivered.clone());
            let memory = allocation_counter::measure(|| peer.send(&frame));
            let ratio = memory.bytes_max as f64 / frame.len() as f64;
            let case =
                format!("{ratio:.2}x, {} kept: {template} of {filling:?}", memory.bytes_current);
            println!("{case}");
            let outcome = match (delivered.get(), peer.faults().len()) {
                (true, 0) => Delivered,
                (false, 0) => Ignored,
                _ => Fault,
            };
            assert_eq!(outcome, expected, "{case}");
            assert!(ratio <= 6.0 && memory.bytes_current <= KEPT_BYTES, "{case}");
        }
    }
}

fn mirror(delivered: Rc<Cell<bool>>) -> Peer {
    let mut peer = Peer::new(|script| async move {
        let mut link = Link::new(script.clone());
        link.on_fault(script.on_fault());
        let source: SourceMirror = link.mirror().await?;
        source.data().connect(move |_| delivered.set(true));
        link.run().await
    });
    peer.send(r#"{"signal":"siginit","args":["data","text"]}"#);
    peer.send(r#"{"signal":"text","args":[""]}"#);
    peer
}

#[test]
fn on_a_link() {
    check_all(mirror, LINK_FRAMES, r#""signal":"data""#, "args");
}

#[test]
fn on_a_channel() {
    fn start(delivered: Rc<Cell<bool>>) -> Peer {
        let bus = Bus::new();
        bus.on::<Data>(move |_, ()| delivered.set(true));
        Peer::channel("us", |channel| channel.share::<Data>(&bus).unwrap()).1
    }
    check_all(start, CHANNEL_FRAMES, r#""type":"dataEvent","name":"Data""#, "data");
}

#[test]
fn a_mirror_does_not_keep_room_for_a_states_largest_value() {
    let (mut peer, large) = (mirror(Rc::default()), fill(r#"{"signal":"text","args":["@"]}"#, "a"));
    let memory = allocation_counter::measure(|| {
        peer.send(&large);
        // A state also holds its previous value.
        peer.send(r#"{"signal":"text","args":["b"]}"#);
        peer.send(r#"{"signal":"text","args":["c"]}"#);
    });
    assert!(memory.bytes_current <= KEPT_BYTES, "{memory:?}");
}

#[test]
fn an_owner_does_not_keep_room_for_its_largest_frame() {
    const SIZE: usize = 2 * 1024 * 1024;
    let source = Source::default();
    let mut peer = Peer::link(|link| link.export(&source).unwrap());
    let memory = allocation_counter::measure(|| {
        for text in ["a".repeat(SIZE), "b".into(), "c".into()] {
            source.text.set(text);
            assert!(!peer.written().is_empty());
        }
    });
    assert!(memory.bytes_current < SIZE as i64 / 2, "{memory:?}");
}
