//! A `Some` never arrives as `None`.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use signals_bridge::Limits;
use signals_runtime::signals;

use crate::{exporting, support::run};

#[derive(Clone, Serialize, Deserialize)]
struct Marker;

#[derive(Clone, Serialize, Deserialize)]
struct Wrapper(Option<Marker>);

#[signals(
    remote,
    nested(Option<Option<u8>>),
    unit(Option<()>),
    wrapped(Vec<Option<Wrapper>>),
    result(Option<Result<(), u8>>),
    value(Option<Value>)
)]
#[derive(Default)]
struct Form {}

#[test]
fn a_some_that_is_written_as_null_is_reported_and_not_sent() {
    run(async {
        let form = Form::default();
        let peer = exporting(&form, Limits::default());
        form.emit().nested(Some(None));
        form.emit().unit(Some(()));
        form.emit().wrapped(vec![None, Some(Wrapper(None))]);
        form.emit().wrapped(vec![Some(Wrapper(Some(Marker)))]);
        form.emit().value(Some(Value::Null));
        drop(form);
        assert_eq!(peer.wire.rest().await[1..], [""; 0]);
        let cause = "a `Some` that JSON writes as `null` would arrive as `None`";
        let fault = |name| format!("did not send `{name}`: argument 1: {cause}");
        assert_eq!(
            peer.faults.take(),
            ["nested", "unit", "wrapped", "wrapped", "value"].map(fault)
        );
    });
}

#[test]
fn a_null_that_reads_back_the_same_is_sent() {
    run(async {
        let form = Form::default();
        let peer = exporting(&form, Limits::default());
        form.emit().nested(None);
        form.emit().result(Some(Ok(())));
        form.emit().value(Some(json!([null, { "a": null }])));
        drop(form);
        assert_eq!(
            peer.wire.rest().await[1..],
            [
                r#"{"signal":"nested","args":[null]}"#,
                r#"{"signal":"result","args":[{"Ok":null}]}"#,
                r#"{"signal":"value","args":[[null,{"a":null}]]}"#,
            ]
        );
    });
}
