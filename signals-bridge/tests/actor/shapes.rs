//! The descriptions of types in a handshake, as docs/wire.md defines them.

#![allow(dead_code, reason = "the types are only described")]

use std::collections::HashMap;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use signals_bridge::Limits;
use signals_runtime::signals;

use crate::{exporting, support::run};

#[signals(remote, sent(T))]
struct Sender<T> {}

fn shape<T: Serialize + DeserializeOwned + 'static>() -> String {
    run(async {
        let sender = Sender::<T> { signals: Default::default() };
        let init = exporting(&sender, Limits::default()).wire.next().await;
        let init: serde_json::Value = serde_json::from_str(&init).unwrap();
        let shape = init["shapes"][0].as_str().unwrap();
        shape[1..shape.len() - 1].into()
    })
}

#[derive(Serialize, Deserialize)]
struct Id(u32);

#[derive(Serialize, Deserialize)]
struct User {
    #[serde(rename = "userName")]
    name: String,
    id: Id,
}

#[derive(Serialize, Deserialize)]
enum Step {
    Wait,
    Jump(i8),
    Move { x: f32 },
    Line(u8, u8),
}

#[derive(Serialize, Deserialize)]
struct Tree {
    children: Vec<Tree>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Either {
    Number(u8),
    Text(String),
}

#[test]
fn each_kind_of_type_has_its_description() {
    assert_eq!(shape::<()>(), "null");
    assert_eq!(shape::<Option<Box<bool>>>(), "bool?");
    assert_eq!(shape::<Vec<char>>(), "[char]");
    assert_eq!(shape::<(u8, String)>(), "tuple2<u8>");
    assert_eq!(shape::<HashMap<String, i64>>(), "map<string, i64>");
    assert_eq!(shape::<HashMap<u8, i64>>(), "map<u8, any>");
    assert_eq!(shape::<[u8; 3]>(), "tuple3<u8>");
    assert_eq!(shape::<User>(), "{id: u32, userName: string}");
    assert_eq!(shape::<Step>(), "<Jump: i8 | Line: tuple2<u8> | Move: {x: f32} | Wait: null>");
    assert_eq!(shape::<Either>(), "any");
    assert_eq!(shape::<serde_json::Value>(), "any");
}

#[test]
fn a_description_stops_at_recursion_and_below_four_levels() {
    assert_eq!(shape::<Tree>(), "{children: [_]}");
    assert_eq!(shape::<Vec<Vec<Vec<Vec<u8>>>>>(), "[[[[_]]]]");
}
