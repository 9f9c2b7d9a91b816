//! No frame holds U+2028 or U+2029, at which some readers end a line.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json, value::RawValue};
use signals_bridge::{Limits, Link, Secret};
use signals_runtime::{Bus, State, signals};

use crate::peer::{Peer, assert_returns, write};

const TEXT: &str = "€\\\u{2028}\u{2029}…";

/// Checks that `count` of the frames have a separator, and that all of those are escaped.
#[track_caller]
fn assert_escaped(frames: &[String], count: usize) {
    assert!(!frames.concat().contains(['\u{2028}', '\u{2029}']), "{frames:?}");
    let parsed = frames.iter().map(|frame| frame.parse::<Value>().unwrap().to_string());
    assert_eq!(parsed.filter(|frame| frame.contains('\u{2028}')).count(), count, "{frames:?}");
}

#[test]
fn values_keys_raw_values_and_exact_are_escaped() {
    let value = (BTreeMap::from([(TEXT.to_owned(), '\u{2029}')]), u64::MAX);
    assert!(!write(&value).unwrap().contains(['\u{2028}', '\u{2029}']));
    assert_returns(value);
    let raw = RawValue::from_string(json!(TEXT).to_string()).unwrap();
    assert_eq!(write(&raw).unwrap(), r#""€\\\u2028\u2029…""#);
}

#[test]
fn a_channels_names_and_ids_are_escaped() {
    let bus = Bus::new();
    let listener = bus.on::<u8>(|_, ()| ());
    let (channel, mut peer) =
        Peer::channel("us", |channel| channel.share_as::<u8>(&bus, TEXT).unwrap());
    peer.send(&json!({ "type": "subscribeEvent", "name": [TEXT, "E"] }).to_string());
    bus.emit(1u8);
    channel.emit_to(TEXT, "E", &1).unwrap();
    listener.disconnect();
    assert_escaped(&peer.written(), 4);

    let (_channel, mut peer) = Peer::channel(TEXT, |_| ());
    assert_escaped(&peer.written(), 2);
}

#[derive(Serialize, Deserialize)]
struct Odd {
    #[serde(rename = "\u{2028}")]
    field: u8,
}

#[signals(remote, said(&str), odd(Odd), asked() -> String)]
#[derive(Default)]
struct Speaker {
    #[signals(state)]
    topic: State<String>,
}

#[test]
fn a_links_shapes_states_and_emits_are_escaped() {
    let speaker = Speaker::default();
    speaker.topic.set(TEXT.into());
    let mut peer = Peer::link(|link| link.export(&speaker).unwrap());
    speaker.emit().said(TEXT);
    assert_escaped(&peer.written(), 3);
}

#[test]
fn replies_and_refusals_are_escaped() {
    let mut peer = Peer::new(|script| async move {
        let mut link = Link::new(script.clone());
        link.on_fault(script.on_fault());
        let speaker: SpeakerMirror = link.mirror().await?;
        speaker.asked().connect(|| TEXT.into());
        link.run().await
    });
    peer.send(r#"{"signal":"siginit","args":["said","odd","asked","topic"]}"#);
    peer.send(r#"{"signal":"topic","args":[""]}"#);
    peer.send(r#"{"signal":"asked","request":1}"#);
    peer.send(&json!({ "signal": TEXT, "request": 2 }).to_string());
    assert_escaped(&peer.written(), 2);
}

#[test]
fn a_secret_is_escaped() {
    let mut peer = Peer::new(|mut script| async move {
        Secret::new(TEXT)?.present(&mut script, &Limits::default()).await
    });
    assert_eq!(peer.written(), [r#"{"secret":"€\\\u2028\u2029…"}"#]);
}
