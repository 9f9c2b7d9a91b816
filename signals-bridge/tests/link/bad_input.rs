//! Bad frames are reported with their cause and skipped, and the link lives on.

use signals_bridge::Limits;

use crate::{
    Fibonacci, FibonacciMirror, PLAIN_INIT, exporting, mirroring,
    support::{limits, run},
};

/// The faults that `input` causes between two good frames, both of which must arrive.
fn faults_of(input: impl AsRef<[u8]>, limits: Limits) -> Vec<String> {
    run(async {
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, limits).await;
        let (steps, stops) = (mirror.stepped().record(), mirror.stopped().record());
        peer.wire.send(r#"{"signal":"stepped","args":[1]}"#).await;
        peer.wire.write(input).await;
        peer.wire.send("\n{\"signal\":\"stepped\",\"args\":[2]}").await;
        let (outcome, faults) = peer.finish().await;
        outcome.unwrap();
        assert_eq!((steps.take(), stops.take()), (vec![1, 2], vec![]));
        faults
    })
}

#[track_caller]
fn assert_fault(input: impl AsRef<[u8]>, part: &str) {
    let faults = faults_of(input, Limits::default());
    assert!(matches!(&faults[..], [fault] if fault.contains(part)), "{faults:?} lacks {part:?}");
}

#[test]
fn a_log_line_is_reported_and_skipped() {
    assert_fault("Listening on 3000", "malformed frame: not a JSON object: Listening on 3000");
}

#[test]
fn a_malformed_frame_names_its_cause() {
    assert_fault(r#"{"signal":"stepped","args":[5]"#, "EOF while parsing an object");
    assert_fault(r#"{"signal":"stepped","args":[5,]}"#, "malformed");
    assert_fault(r#"{"signal":"stepped","args":[5]]}"#, "malformed");
    assert_fault(r#"{"signal":"stepped","args":,5]}"#, "malformed");
    assert_fault(r#"{"signal":"stepped","args":[5],"args":[6]}"#, "duplicate field `args`");
    assert_fault(r#"{"signal":"stepped","args":5}"#, "the `args` of `stepped` are not an array");
    assert_fault(r#"["stepped",[5]]"#, "not a JSON object");
    assert_fault(r#"{"level":"info"}"#, "no field `signal`");
    assert_fault(r#"{"signal":7}"#, "invalid type: integer `7`");
    assert_fault(r#"{"link":"dance"}"#, "unknown `link` frame `dance`");
    assert_fault(r#"{"signal":"siginit","args":[1]}"#, "in `siginit`");
    assert_fault(b"{\"signal\":\"\xFF\"}", "invalid utf-8");
}

#[test]
fn an_unknown_signal_is_named() {
    assert_fault(r#"{"signal":"steped","args":[5]}"#, "unknown signal `steped`");
}

#[test]
fn a_wrong_argument_names_the_signal_and_the_position() {
    let stepped = |arguments: &str| format!(r#"{{"signal":"stepped","args":{arguments}}}"#);
    assert_fault(
        stepped(r#"["5"]"#),
        r#"`stepped`: argument 1: invalid type: string "5", expected u64"#,
    );
    assert_fault(stepped("[-1]"), "`stepped`: argument 1: invalid value: integer `-1`");
    assert_fault(stepped("[]"), "`stepped`: argument 1: it is missing");
    assert_fault(stepped("[5,6]"), "`stepped`: argument 2: the signal takes only 1");
    assert_fault(r#"{"signal":"stopped"}"#, "`stopped`: argument 1: it is missing");
}

#[test]
fn a_peers_text_is_shortened_and_escaped() {
    assert_fault(r#"{"signal":"a\u001b[2J\nb"}"#, r"`a\u{1b}[2J\nb`");
    assert!(faults_of("x".repeat(100_000), Limits::default())[0].len() < 400);
}

#[test]
fn crlf_a_bom_and_blank_lines_are_clean_input() {
    run(async {
        let init = format!("\u{FEFF}{PLAIN_INIT}\r");
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(&init, Limits::default()).await;
        let steps = mirror.stepped().record();
        peer.wire.write("\r\n\n \t\n{\"signal\":\"stepped\",\"args\":[1]}\r\n\r\n").await;
        // The last line needs no line break.
        peer.wire.write(r#"{"signal":"stepped","args":[2]}"#).await;
        let (outcome, faults) = peer.finish().await;
        outcome.unwrap();
        assert_eq!((steps.take(), faults), (vec![1, 2], vec![]));
    });
}

#[test]
fn any_spelling_and_unknown_fields_are_accepted() {
    run(async {
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, Limits::default()).await;
        let steps = mirror.stepped().record();
        for frame in [
            r#"{ "args" : [ 1 ] , "signal" : "st\u0065pped" }"#,
            r#"{"signal":"stepped","args":[ 2 ]}"#,
            r#"{"signal":"stepped","args":[3],"trace":[4]}"#,
            r#"{"signal":"stepped","args":[4],"exact":1,"request":null,"link":{},"current":[]}"#,
            r#"{"signal":"stepped","args":[5],"exact":"[99]"}"#,
            r#"{"signal":"stepped","args":[6],"exact":"yes"}"#,
        ] {
            peer.wire.send(frame).await;
        }
        assert_eq!(peer.finish().await.1, [""; 0]);
        assert_eq!(steps.take(), [1, 2, 3, 4, 5, 6]);
    });
}

#[test]
fn the_size_limit_is_exact() {
    let frame = |size: usize| format!("{{{}}}", " ".repeat(size - 2));
    let limits = limits(|limits| limits.max_frame_bytes = 100);
    assert!(faults_of(frame(100), limits)[0].contains("no field `signal`"));
    assert_eq!(faults_of(frame(101), limits), ["skipped a frame of more than 100 bytes"]);
}

#[test]
fn an_endless_line_is_refused_before_it_ends() {
    run(async {
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, Limits::default()).await;
        let next = mirror.stepped().next();
        peer.wire.write(r#"{"signal":"stopped","args":[""#).await;
        peer.wire.write(vec![b'x'; 16 * 1024 * 1024]).await;
        assert_eq!(peer.faults.next().await, "skipped a frame of more than 16777216 bytes");
        peer.wire.send("\"]}\n{\"signal\":\"stepped\",\"args\":[3]}").await;
        assert_eq!(next.await, Some(3));
        assert_eq!(peer.faults.take(), [""; 0]);
    });
}

#[test]
fn a_deep_line_is_refused_before_it_ends() {
    run(async {
        let (_mirror, mut peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, Limits::default()).await;
        peer.wire.write(format!(r#"{{"signal":"stepped","args":{}"#, "[".repeat(64))).await;
        assert_eq!(peer.faults.next().await, "skipped a frame nested more than 64 deep");
    });
}

#[test]
fn depth_counts_brackets_outside_strings_and_inside_exact() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert_fault(format!(r#"{{"signal":"stepped","args":{}}}"#, nested(63)), "argument 1");
    assert_fault(format!(r#"{{"signal":"stepped","args":{}}}"#, nested(64)), "nested more than 64");
    assert_fault(format!(r#"{{"signal":"stepped","args":{}}}"#, nested(100_000)), "nested more");
    assert_fault(format!(r#"{{"signal":"stepped","args":["\"{}"]}}"#, nested(99)), "argument 1");
    assert_fault(format!(r#"{{"signal":"stepped","exact":"{}"}}"#, nested(64)), "nested more");
}

#[test]
fn nothing_a_peer_sends_emits_on_the_exported_struct() {
    run(async {
        let fibonacci = Fibonacci::default();
        let steps = fibonacci.stepped().record();
        let mut peer = exporting(&fibonacci, Limits::default());
        peer.wire.send(r#"{"signal":"stepped","args":[1]}"#).await;
        peer.wire.send(PLAIN_INIT).await;
        peer.wire.send(r#"{"signal":"stepped","args":[2]}"#).await;
        peer.wire.send(r#"{"signal":"stepped","args":[3],"request":1}"#).await;
        peer.wire.send(r#"{"link":"gone","args":["stepped"]}"#).await;
        assert_eq!(peer.finish().await.1, ["skipped the unknown signal `stepped`"]);
        fibonacci.emit().stepped(4);
        assert_eq!(steps.take(), [4]);
    });
}

#[test]
fn a_request_with_a_bad_id_is_a_fault_and_does_not_run() {
    run(async {
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, Limits::default()).await;
        let steps = mirror.stepped().record();
        for id in [r#""7""#, "-1", "1.5", "18446744073709551616", "true", "[7]", "{}"] {
            peer.wire.send(&format!(r#"{{"signal":"stepped","args":[1],"request":{id}}}"#)).await;
            peer.wire.send(&format!(r#"{{"link":"reply","request":{id},"args":[]}}"#)).await;
            for fault in [peer.faults.next().await, peer.faults.next().await] {
                assert!(fault.contains("`request` is not an integer"), "{fault}");
                assert!(fault.ends_with(id), "{fault}");
            }
        }
        peer.wire.send(r#"{"signal":"stepped","args":[2],"request": 7 }"#).await;
        assert_eq!(peer.finish().await.1, [""; 0]);
        assert_eq!(steps.take(), [2]);
    });
}
