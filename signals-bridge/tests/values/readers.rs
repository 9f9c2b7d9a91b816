//! A payload with a long string has a reader of its own, which must agree with serde_json.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};
use serde::{Deserialize, Serialize};
use serde_json::{Value, value::RawValue};

use crate::peer::receive;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Unit;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Newtype(Option<i8>);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Any {
    A,
    B(Newtype, Unit),
    C { a: Option<char>, b: Option<f32> },
    D(BTreeMap<i128, bool>),
    E(BTreeMap<bool, u128>),
    F(Vec<Any>),
    G(Value),
    H(Box<RawValue>),
    I(std::ffi::CString),
    J(String),
    K(f64),
}

fn json() -> impl Strategy<Value = String> {
    const SCALARS: &[&str] = &[
        "null",
        "true",
        "1",
        "-1",
        "300",
        "1.5",
        "1E2",
        "[]",
        "{}",
        "[1 , null]",
        r#""A""#,
        r#""1""#,
        r#""é""#,
        r#""\n\"""#,
        r#""\ud800""#,
        r#"{"1":true}"#,
        r#"{"true":1}"#,
    ];
    const KEYS: &[&str] = &["a", "b", "1", " 1", "-01", "true", "\\u0061", "A", "J", "K"];
    select(SCALARS).prop_map(String::from).prop_recursive(3, 8, 3, |inner| {
        let member =
            (select(KEYS), inner.clone()).prop_map(|(key, is)| format!("\"{key}\" : {is}"));
        prop_oneof![
            vec(inner, 0..3).prop_map(|elements| format!("[{}]", elements.join(","))),
            vec(member, 0..3).prop_map(|members| format!("{{{}}}", members.join(", "))),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_readers_take_the_same_values(json in json()) {
        for variant in 'A'..='K' {
            let text = format!(r#"[{{"{variant}":{json}}},"{}"]"#, " ".repeat(5000));
            let show = |(value, _): (Any, String)| format!("{value:?}");
            let ours = receive(&text).map(show).ok();
            prop_assert_eq!(ours, serde_json::from_str(&text).map(show).ok(), "{}", variant);
        }
    }
}
