//! Signals with replies.

use std::ops::ControlFlow;

use signals_bridge::{Error, Limits, Link, port::pair};
use signals_runtime::signals;

use crate::{
    Form, FormMirror, exporting, joined,
    support::{SHORT, is_pending, limits, run},
};

#[test]
fn ask_reaches_only_far_listeners_and_emit_only_local_ones() {
    run(async {
        let form = Form::default();
        form.validate().connect(|_| false);
        let (mirror, link) = joined::<FormMirror>(&form).await.unwrap();
        assert_eq!(form.ask(&link).validate("").await.unwrap(), [true; 0]);
        assert_eq!(form.ask(&link).key('a').await.unwrap(), ControlFlow::Continue(()));
        mirror.validate().connect_once(|_| true);
        assert_eq!(form.emit().validate(""), [false]);
        assert_eq!(form.ask(&link).validate("").await.unwrap(), [true]);
    });
}

#[test]
fn replies_find_their_requests_in_any_order() {
    run(async {
        let form = Form::default();
        let mut peer = exporting(&form, Limits::default());
        let (first, second) = (form.ask(&peer.link).key('a'), form.ask(&peer.link).key('b'));
        for (id, value) in [(99, 0), (2, 20), (2, 21), (1, 10)] {
            peer.wire.send(&format!(r#"{{"link":"reply","request":{id},"args":[{value}]}}"#)).await;
        }
        assert_eq!(first.await.unwrap(), ControlFlow::Break(10));
        assert_eq!(second.await.unwrap(), ControlFlow::Break(20));
    });
}

#[test]
fn an_unanswered_request_times_out() {
    run(async {
        let form = Form::default();
        let peer = exporting(&form, limits(|limits| limits.request_timeout = SHORT));
        let error = form.ask(&peer.link).validate("a").await.unwrap_err();
        assert_eq!(error.to_string(), "timed out after 100ms waiting for a reply to `validate`");
        assert!(!peer.task.is_finished());
    });
}

#[test]
fn a_request_in_flight_fails_at_once_when_the_port_closes() {
    run(async {
        let form = Form::default();
        let mut peer = exporting(&form, limits(|limits| limits.request_timeout *= 1000));
        let (ask, link) = (form.ask(&peer.link), peer.link.clone());
        let reply = ask.validate("a");
        peer.wire.next().await;
        peer.wire.next().await;
        peer.wire.end().await;
        assert!(matches!(reply.await, Err(Error::Closed)));
        link.closed().await.unwrap();
        assert!(matches!(ask.validate("b").await, Err(Error::Closed)));
    });
}

#[test]
fn a_struct_with_requests_alone_ends_its_mirror() {
    run(async {
        let form = Form::default();
        let (mirror, link) = joined::<FormMirror>(&form).await.unwrap();
        let connection = mirror.validate().connect(|_| true);
        drop(form);
        link.closed().await.unwrap();
        assert!(!connection.is_connected());
    });
}

#[test]
fn a_wrong_reply_or_a_refusal_fails_the_request() {
    run(async {
        let form = Form::default();
        let mut peer = exporting(&form, Limits::default());
        let (first, second) =
            (form.ask(&peer.link).validate("a"), form.ask(&peer.link).validate("b"));
        peer.wire.send(r#"{"link":"reply","request":1,"args":[true,7]}"#).await;
        peer.wire.send(r#"{"link":"reply","request":2,"refusal":"busy"}"#).await;
        let error = first.await.unwrap_err().to_string();
        assert!(error.contains("`validate`: argument 2: invalid type: integer `7`"), "{error}");
        assert_eq!(second.await.unwrap_err().to_string(), "the peer could not answer: busy");
    });
}

#[test]
fn a_value_that_cannot_travel_fails_the_request_either_way() {
    #[signals(remote, divide(f64) -> f64)]
    #[derive(Default)]
    struct Calculator {}

    run(async {
        let calculator = Calculator::default();
        let (mirror, link) = joined::<CalculatorMirror>(&calculator).await.unwrap();
        mirror.divide().connect(|divisor| 1.0 / divisor);
        let ask = calculator.ask(&link);
        assert!(matches!(ask.divide(f64::NAN).await, Err(Error::Value(_))));
        assert!(
            matches!(ask.divide(0.0).await, Err(Error::Unanswered(why)) if why.contains("no inf"))
        );
        assert_eq!(ask.divide(2.0).await.unwrap(), [0.5]);
    });
}

#[test]
fn pending_requests_are_bounded_and_a_dropped_one_makes_room() {
    run(async {
        let form = Form::default();
        let peer = exporting(&form, limits(|limits| limits.max_pending_requests = 2));
        let ask = form.ask(&peer.link);
        let (first, _second) = (ask.validate("a"), ask.validate("b"));
        assert!(matches!(ask.validate("c").await, Err(Error::Overflow { limit: 2, .. })));
        drop(first);
        assert!(is_pending(ask.validate("d")).await);
    });
}

#[test]
fn asking_on_another_link_is_an_error() {
    let link = Link::new(pair().0);
    let error = run(Form::default().ask(&link.handle()).validate("a")).unwrap_err();
    assert_eq!(error.to_string(), "`validate` is not exported on this link");
}
