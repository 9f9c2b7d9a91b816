//! Values that serde handles in a way of its own: buffered, raw, or of arbitrary precision.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Number, Value, json, value::RawValue};

use crate::peer::{assert_returns, travel, write};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Internal<T> {
    Holds { value: T },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "value")]
enum Adjacent<T> {
    Holds(T),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Holds(T),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: BTreeMap<String, T>,
}

fn flat<T>(value: T) -> Flat<T> {
    Flat { inner: BTreeMap::from([("value".into(), value)]) }
}

#[test]
fn an_adjacent_tag_carries_wide_integers_and_integer_keys() {
    assert_returns(Adjacent::Holds((u128::MAX, BTreeMap::from([(1u8, 2u8)]))));
}

/// The manual names these limits. serde_json cannot read its own text for them either.
#[test]
fn what_serde_cannot_buffer_is_a_fault_at_the_receiver() {
    fn check<T: Serialize + serde::de::DeserializeOwned + Clone + 'static>(value: T) {
        assert!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).is_err());
        assert!(write(&value).is_ok() && travel(&value).is_err());
    }
    let keyed = || BTreeMap::from([(1u8, 2u8), (3, 4)]);
    check(Internal::Holds { value: u128::MAX });
    check(Internal::Holds { value: keyed() });
    check(Internal::Holds { value: BTreeMap::from([(u64::MAX, 1u8)]) });
    check(Untagged::Holds(i128::MIN));
    check(Untagged::Holds(keyed()));
    check(Internal::Holds { value: RawValue::from_string("1".into()).unwrap() });
    check(flat(u128::MAX));
    check(flat(keyed()));
}

#[test]
fn floats_arrive_through_a_buffer() {
    for float in [0.1 + 0.2, 1.0, -1e300, 5e-324] {
        assert_returns(Internal::Holds { value: float });
        assert_returns(Untagged::Holds(float));
        assert_returns(flat(vec![float]));
    }
    assert_returns(Internal::Holds { value: 0.1f32 });
}

#[test]
fn a_number_keeps_all_the_digits_that_it_has() {
    for text in ["123456789012345678901234567890123456789012", "0.1000000000000000000001", "1.10"] {
        let number: Number = text.parse().unwrap();
        // A long string takes the value to the other reader.
        for padding in [0, 5000] {
            let value = json!([number, " ".repeat(padding)]);
            assert_eq!(travel::<Value>(&value).unwrap().to_string(), value.to_string());
        }
    }
}

#[test]
fn a_raw_null_in_a_some_is_not_sent() {
    let raw = |text: &str| RawValue::from_string(text.into()).unwrap();
    let refusal = write(&[Some(raw("null"))]).unwrap_err();
    assert!(refusal.ends_with("a `Some` that JSON writes as `null` would arrive as `None`"));

    let value = (raw("null"), Some(raw("[null]")), Some(raw(r#""null""#)), None::<u8>);
    let arrived = serde_json::to_string(&travel(&value).unwrap()).unwrap();
    assert_eq!(arrived, r#"[null,[null],"null",null]"#);
}
