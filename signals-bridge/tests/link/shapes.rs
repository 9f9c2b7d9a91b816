//! The descriptions of types in a handshake, as docs/wire.md defines them.

#![allow(dead_code, reason = "the types are only described")]

use std::{
    collections::HashMap,
    net::{IpAddr, SocketAddr},
    num::NonZeroU8,
    time::Duration,
};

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
    assert_eq!(shape::<(u8, String)>(), "tuple2<u8, string>");
    assert_eq!(shape::<HashMap<String, i64>>(), "map<string, i64>");
    assert_eq!(shape::<HashMap<u8, i64>>(), "map<u8, i64>");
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

#[derive(Serialize, Deserialize)]
enum Sum {
    Add(Box<Sum>, Box<Sum>),
    Number(f32),
}

#[derive(Serialize, Deserialize)]
struct Aliased {
    #[serde(alias = "old")]
    new: u8,
}

#[derive(Serialize, Deserialize)]
struct Endless(Box<Endless>);

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Only,
}

#[test]
fn every_element_of_a_tuple_is_described() {
    #[derive(Serialize, Deserialize)]
    struct Pair(u8, f32);
    assert_eq!(shape::<Vec<(u32, bool)>>(), "[tuple2<u32, bool>]");
    assert_eq!(shape::<(u8, f64)>(), "tuple2<u8, f64>");
    assert_eq!(shape::<Pair>(), "tuple2<u8, f32>");
    assert_eq!(shape::<(u8, u8, (char, i128), ())>(), "tuple4<u8, u8, tuple2<char, i128>, null>");
    assert_eq!(shape::<Sum>(), "<Add: tuple2<_> | Number: f32>");
    assert_eq!(shape::<(u8, u8, u8)>(), shape::<[u8; 3]>());
    assert_eq!(shape::<[u8; 0]>(), "tuple0<>");
    assert_eq!(shape::<[[[u8; 32]; 32]; 32]>(), "tuple32<tuple32<tuple32<u8>>>");
}

#[test]
fn an_element_is_described_after_types_that_refuse_some_values() {
    fn assert_passed<T: Serialize + DeserializeOwned + 'static>() {
        let shape = shape::<(T, f32)>();
        assert!(shape.ends_with(", f32>"), "{shape}");
    }
    assert_passed::<(NonZeroU8, IpAddr, SocketAddr, Duration)>();
    assert_passed::<(User, Step, Tree, Aliased)>();
    assert_passed::<(Sum, Sum)>();
    assert_passed::<(Either, serde_json::Value)>();
    assert_passed::<(Option<u8>, HashMap<u8, u8>, [f64; 2], u128)>();
    assert_eq!(shape::<HashMap<IpAddr, f32>>(), "map<string, f32>");
}

#[test]
fn what_follows_a_type_with_no_placeholder_is_any() {
    assert_eq!(shape::<(u8, Tagged, f32)>(), "tuple3<u8, any, any>");
    assert_eq!(shape::<(Endless, f32)>(), "tuple2<_, any>");
    assert_eq!(shape::<[Endless; 2]>(), "tuple2<_>");
}

#[test]
fn an_alias_counts_as_a_member() {
    assert_eq!(shape::<Aliased>(), "{new: u8, old: u8}");
}

#[test]
fn flattened_fields_and_adjacently_tagged_content_are_not_described() {
    #[derive(Serialize, Deserialize)]
    struct Flat {
        id: u8,
        #[serde(flatten)]
        user: User,
    }
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "kind", content = "value")]
    enum Adjacent {
        Jump(i8),
        Wait,
    }
    assert_eq!(shape::<Flat>(), "map<string, any>");
    assert_eq!(shape::<Adjacent>(), "{kind: <Jump: null | Wait: null>, value: any}");
}
