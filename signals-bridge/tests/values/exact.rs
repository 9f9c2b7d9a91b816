//! The field `exact` is read only if the payload beside it says the same.

use serde_json::value::RawValue;

use crate::peer::receive;

fn is_preferred(exact: &str, plain: &str) -> bool {
    let data = format!(r#"{plain},"exact":{}"#, serde_json::to_string(exact).unwrap());
    let received = receive::<Box<RawValue>>(&data).unwrap();
    assert!([exact, plain].contains(&received.get()));
    received.get() == exact
}

#[test]
fn what_javascript_respells_still_agrees() {
    for (exact, plain) in [
        ("[1.0, -0.0, 1e21]", "[1,0,1e+21]"),
        (r#"{"b":[{"y":1,"x":2}],"10":2,"9":{}}"#, r#"{"9":{},"10":2,"b":[{"x":2,"y":1}]}"#),
        (r#"{"\u0061":"\u2028\/"}"#, "{\"a\":\"\u{2028}/\"}"),
        (r#"{"a":1,"a":2}"#, r#"{"a":2}"#),
        (
            "[170141183460469231731687303715884105727]",
            r#"["170141183460469231731687303715884105727"]"#,
        ),
    ] {
        assert!(is_preferred(exact, plain), "{exact}");
    }
}

#[test]
fn a_changed_payload_wins() {
    for (exact, plain) in [
        ("[1,2]", "[1]"),
        ("[1]", "[1,2]"),
        ("[[1],2]", "[[1,2]]"),
        ("[]", "{}"),
        ("[true]", r#"["true"]"#),
        (r#"["1"]"#, "[1]"),
        (r#"{"a":1}"#, r#"{"b":1}"#),
        (r#"{"a":1}"#, r#"{"a":1,"b":1}"#),
        (r#"{"a":1,"b":2}"#, r#"{"b":1,"a":2}"#),
        (r#"{"a":1,"a":2}"#, r#"{"a":1}"#),
        (
            "[170141183460469231731687303715884105727]",
            r#"["170141183460469231731687303715884105726"]"#,
        ),
        ("[1", "[1]"),
    ] {
        assert!(!is_preferred(exact, plain), "{exact}");
    }
}
