//! A number arrives unchanged or not at all.

use std::collections::BTreeMap;

use signals_bridge::Limits;
use signals_runtime::signals;

use crate::{exporting, joined, mirroring, support::run};

#[signals(remote, big(u64, Vec<i128>, String), real(f64, Option<Vec<f32>>), keyed(BTreeMap<u64, u8>))]
#[derive(Default)]
struct Meter {}

#[test]
fn large_integers_and_floats_arrive_exactly() {
    run(async {
        let meter = Meter::default();
        let (mirror, _) = joined::<MeterMirror>(&meter).await.unwrap();
        let big = (u64::MAX, vec![i128::MIN, 1, (1 << 53) + 1], "9007199254740993 null".to_owned());
        meter.emit().big(big.0, big.1.clone(), big.2.clone());
        assert_eq!(mirror.big().next().await, Some(big));
        let keyed = BTreeMap::from([(u64::MAX, 1)]);
        meter.emit().keyed(keyed.clone());
        assert_eq!(mirror.keyed().next().await, Some(keyed));
        for real in [0.1 + 0.2, -0.0, 1e300, f64::MIN_POSITIVE, 5e-324, 9_007_199_254_740_994.0] {
            meter.emit().real(real, None);
            assert_eq!(mirror.real().next().await.unwrap().0.to_bits(), real.to_bits());
        }
    });
}

#[test]
fn an_integer_that_javascript_would_round_travels_as_its_digits() {
    run(async {
        let meter = Meter::default();
        let peer = exporting(&meter, Limits::default());
        meter.emit().big((1 << 53) - 1, vec![], String::new());
        meter.emit().big(1 << 53, vec![1, -(1 << 53)], "a".into());
        drop(meter);
        assert_eq!(
            peer.wire.rest().await[1..],
            [
                r#"{"signal":"big","args":[9007199254740991,[],""]}"#,
                r#"{"signal":"big","args":["9007199254740992",[1,"-9007199254740992"],"a"],"exact":"[9007199254740992,[1,-9007199254740992],\"a\"]"}"#,
            ]
        );
    });
}

#[test]
fn a_nan_or_an_infinity_is_reported_and_not_sent() {
    run(async {
        let meter = Meter::default();
        let peer = exporting(&meter, Limits::default());
        meter.emit().real(f64::NAN, None);
        meter.emit().real(1.0, Some(vec![f32::NEG_INFINITY]));
        meter.emit().real(1.0, None);
        drop(meter);
        assert_eq!(peer.wire.rest().await[1..], [r#"{"signal":"real","args":[1.0,null]}"#]);
        assert_eq!(
            peer.faults.take(),
            [
                "did not send `real`: argument 1: JSON has no NaN",
                "did not send `real`: argument 2: JSON has no -inf"
            ]
        );
    });
}

#[test]
fn a_number_that_does_not_fit_is_reported_and_not_rounded() {
    run(async {
        let init = r#"{"signal":"siginit","args":["big","real","keyed"]}"#;
        let (mirror, mut peer) = mirroring::<MeterMirror>(init, Limits::default()).await;
        let (bigs, reals) = (mirror.big().record(), mirror.real().record());
        for (name, arguments) in [
            ("big", r#"18446744073709551616,[],"""#),
            ("big", r#"1.5,[],"""#),
            ("big", r#"1e+21,[],"""#),
            // What `JSON.stringify` makes of a NaN.
            ("real", "null,null"),
            ("real", "1e999,null"),
            ("real", "0,[1e300]"),
        ] {
            peer.wire.send(&format!(r#"{{"signal":"{name}","args":[{arguments}]}}"#)).await;
            assert!(peer.faults.next().await.starts_with(&format!("skipped `{name}`: argument")));
        }
        assert_eq!((bigs.take(), reals.take()), (vec![], vec![]));
    });
}
