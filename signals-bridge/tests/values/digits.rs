//! JavaScript may send back the string that it got for a large integer.

use std::{
    collections::BTreeMap,
    num::NonZeroU64,
    pin::pin,
    task::{Context, Poll, Waker},
};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use signals_bridge::Link;
use signals_runtime::{State, signals};

use crate::peer::{Peer, assert_returns, receive};

const LARGE: u64 = (1 << 53) + 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Owner {
    Id(u64),
    Pair(i64, String),
    Named { id: Option<u128>, name: String },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Row { id: u64, text: String, free: Value, others: Vec<i64> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Flat {
    #[serde(flatten)]
    row: Tagged,
}

fn row(others: usize) -> Tagged {
    let text = LARGE.to_string();
    Tagged::Row { id: LARGE, free: json!(text), text, others: vec![i64::MIN; others] }
}

#[test]
fn digits_are_accepted_wherever_an_integer_is_asked_for() {
    assert_returns(1u64 << 53);
    assert_returns((-(1i64 << 53), u64::MAX, i128::MIN, u128::MAX));
    assert_returns(vec![None, Some(NonZeroU64::MAX)]);
    assert_returns(BTreeMap::from([(LARGE, vec![LARGE, 1]), (2, vec![])]));
    assert_returns([
        Owner::Id(LARGE),
        Owner::Pair(i64::MIN, LARGE.to_string()),
        Owner::Named { id: Some(u128::MAX), name: LARGE.to_string() },
    ]);
}

#[test]
fn the_same_digits_stay_a_string_where_one_is_allowed() {
    assert_returns((LARGE, LARGE.to_string(), json!(LARGE.to_string())));
    assert_returns(vec![row(2), row(0)]);
    assert_returns(Flat { row: row(1) });
}

#[test]
fn a_buffering_type_takes_only_so_many() {
    assert_returns(row(255));
    let data = serde_json::to_string(&row(257)).unwrap();
    let data = data.replace(&i64::MIN.to_string(), &format!("\"{}\"", i64::MIN));
    assert!(receive::<Tagged>(&data).unwrap_err().starts_with("too many integers are strings"));
}

#[test]
fn any_other_string_is_a_fault() {
    let padded = ["09007199254740993", "+9007199254740993", " 9007199254740993"];
    let others = ["5", "", "-", "9007199254740991", "-9007199254740991", "9007199254740993.0"];
    for text in padded.into_iter().chain(others) {
        let expected = format!("invalid type: string {text:?}, expected i64");
        assert_eq!(receive::<i64>(&format!("{text:?}")), Err(expected));
    }
    assert!(receive::<u64>(r#""18446744073709551616""#).is_err());
    assert!(receive::<u64>(r#""-9007199254740993""#).is_err());
    assert!(receive::<u32>(r#""9007199254740993""#).is_err());
    assert!(receive::<f64>(r#""9007199254740993""#).is_err());
}

#[test]
fn a_fault_after_the_digits_names_its_own_cause() {
    let fault = receive::<(u64, bool)>(r#"["9007199254740993",null]"#);
    assert_eq!(fault, Err("invalid type: null, expected a boolean".into()));
}

#[signals(remote, moved(u64, String, Vec<i128>), counted() -> u64)]
#[derive(Default)]
struct Store {
    #[signals(state)]
    last: State<u64>,
}

#[test]
fn a_link_accepts_them_in_arguments_and_states() {
    let (sender, seen) = std::sync::mpsc::channel();
    let mut peer = Peer::new(|script| async move {
        let mut link = Link::new(script);
        let store: StoreMirror = link.mirror().await?;
        let last = store.last().get();
        store.moved().connect(move |id, text, list| {
            sender.send((last, *id, text.clone(), list.clone())).unwrap();
        });
        link.run().await
    });
    peer.send(r#"{"signal":"siginit","args":["moved","counted","last"]}"#);
    peer.send(r#"{"signal":"last","args":["9007199254740993"]}"#);
    let arguments = r#"["9007199254740993","9007199254740993",[1,"-9007199254740993"]]"#;
    peer.send(&format!(r#"{{"signal":"moved","args":{arguments}}}"#));
    peer.send(&format!(r#"{{ "args": {arguments}, "signal": "moved" }}"#));
    let expected = (LARGE, LARGE, LARGE.to_string(), vec![1, -i128::from(LARGE)]);
    assert_eq!(seen.try_iter().collect::<Vec<_>>(), [expected.clone(), expected]);
}

#[test]
fn a_link_accepts_them_in_replies() {
    let (store, mut reply) = (Store::default(), None);
    let mut peer = Peer::link(|link| {
        link.export(&store).unwrap();
        reply = Some(store.ask(&link.handle()).counted());
    });
    peer.send(r#"{"link":"reply","request":1,"args":["9007199254740993",2]}"#);
    let reply = pin!(reply.unwrap()).poll(&mut Context::from_waker(Waker::noop()));
    assert_eq!(reply.map(Result::unwrap), Poll::Ready(vec![LARGE, 2]));
}
