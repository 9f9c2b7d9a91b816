//! What is too large, too many or malformed.

use signals_bridge::{Error, port::NatsPort};

use crate::{
    harness::*,
    support::{limits, run},
};

const MIB: usize = 1024 * 1024;

#[test]
fn an_oversized_emit_is_reported_by_name_and_the_rest_arrive() {
    run(async {
        let server = Server::start();
        let owner = Owner::start(&server.client().await, "").await;
        let watcher = Watcher::join(&server.client().await).await;
        let notes = watcher.mirror.noted().record();

        let largest = MIB - 128 - r#"{"signal":"noted","args":[""]}"#.len();
        for length in [largest, largest + 1, 3] {
            owner.meter.emit().noted("x".repeat(length));
        }
        let faults = owner.faults.clone();
        owner.close().await;
        watcher.link.closed().await.unwrap();

        assert_eq!(Vec::from_iter(notes.take().iter().map(String::len)), [largest, 3]);
        assert_eq!(
            faults.take(),
            ["did not send `noted`: its frame has 1048449 bytes, \
              and the NATS server's `max_payload` leaves room for 1048448"]
        );
        assert_eq!(watcher.faults.take(), [""; 0]);
    });
}

#[test]
fn a_late_joiner_gets_the_last_value_of_a_state_that_fitted() {
    run(async {
        let server = Server::with_config("max_payload: 4096");
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let largest = 4096 - 128 - r#"{"signal":"label","args":[""]}"#.len();
        owner.meter.label.set("x".repeat(largest));
        owner.meter.label.set("y".repeat(largest + 1));
        assert!(owner.faults.next().await.starts_with("did not send `label`"));
        settle(&client).await;

        let watcher = Watcher::join(&server.client().await).await;
        watcher.sees_label(&"x".repeat(largest)).await;
        assert_eq!([owner.faults.take(), watcher.faults.take()].concat(), [""; 0]);
    });
}

#[test]
fn an_oversized_request_fails_at_once() {
    run(async {
        let server = Server::start();
        let owner = Owner::start(&server.client().await, "").await;
        let error = owner.meter.ask(&owner.link).polled("x".repeat(MIB)).await.unwrap_err();
        assert!(matches!(error, Error::Value(_)), "{error}");
        assert!(error.to_string().contains("`max_payload`"), "{error}");
    });
}

#[test]
fn an_oversized_event_is_reported_by_name() {
    run(async {
        let server = Server::with_config("max_payload: 4096");
        let client = server.client().await;
        let (sender, receiver) =
            (Member::join(&client, "a").await, Member::join(&client, "b").await);
        receiver.hear_pings();
        sender.channel.emit_to("b", "Ping", &"x".repeat(4096)).unwrap();
        sender.bus.emit(Ping(1));
        assert!(sender.faults.next().await.starts_with("did not send `Ping`: its frame has"));
        receiver.hears(1).await;
        assert_eq!(receiver.faults.take(), [""; 0]);
    });
}

#[test]
fn malformed_messages_are_reported_and_skipped() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let small = limits(|limits| limits.max_frame_bytes = 1000);
        let watcher = Watcher::with_limits(&client, small).await;

        let tick = br#"{"signal":"ticked","args":[9]}"#;
        let cases: [(&str, &[u8], &str); 6] = [
            ("", b"\xff\xfe", "invalid utf-8"),
            ("", b"hello", "not a JSON object"),
            ("", &[b' '; 1001], "more than 1000 bytes"),
            ("nonsense", tick, "the header `Signals-Stamp` is `nonsense`"),
            ("1 2", tick, "`Signals-Stamp`"),
            ("1 -2 18446744073709551616", tick, "`Signals-Stamp`"),
        ];
        for (stamp, payload, expected) in cases {
            publish(&client, "signals.link.meter.owner", stamp, payload).await;
            let fault = watcher.faults.next().await;
            assert!(fault.contains(expected), "{fault}");
        }
        owner.tick(0..1).await;
        watcher.sees_tick(0).await;
        assert_eq!(watcher.ticks.take(), [0]);
    });
}

#[test]
fn senders_beyond_the_limit_are_delivered_unchecked() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut presence = Tap::new(&client, "signals.channel.town.presence").await;
        let few = limits(|limits| limits.max_subscriptions = 3);
        let member = Member::with_limits(&client, "member", few).await;
        member.hear_pings();
        presence.find("Ping").await;

        // Each of ten senders skips one frame.
        for (count, sender) in
            [1, 3].into_iter().flat_map(|count| (0..10).map(move |id| (count, id)))
        {
            let number = count * 10 + sender;
            let frame = format!(r#"{{"type":"dataEvent","name":"Ping","data":{number}}}"#);
            let stamp = format!("{sender} {count} {count}");
            publish(&client, "signals.channel.town.event.Ping", &stamp, frame).await;
            member.hears(number).await;
        }
        let faults = member.faults.take();
        assert!(faults[0].ends_with("(`max_subscriptions`) outgrew the limit of 3"), "{faults:?}");
        assert_eq!(Vec::from_iter(faults[1..].iter().map(|fault| missed(fault))), [Some(1); 3]);
    });
}

#[test]
fn a_sender_keeps_counts_for_a_bounded_number_of_subjects() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut events = Tap::new(&client, "signals.channel.town.event.*").await;
        let mut presence = Tap::new(&client, "signals.channel.town.presence").await;
        let few = limits(|limits| limits.max_subscriptions = 2);
        let sender = Member::with_limits(&client, "a", few).await;
        presence.next().await;

        let mut counts = Vec::new();
        for name in ["a", "b", "a", "c", "a"] {
            // A peer that wants ever new names, one at a time.
            for frame in [
                r#"{"type":"closeEvent","source":"peer"}"#.to_owned(),
                format!(r#"{{"type":"subscribeEvent","name":"{name}","source":"peer"}}"#),
            ] {
                publish(&client, "signals.channel.town.presence", "", frame).await;
            }
            sender.channel.emit_by_name(name, &()).unwrap();
            let headers = events.find("dataEvent").await.headers.unwrap();
            counts.extend(headers.get("Signals-Stamp").unwrap().as_str().chars().last());
        }
        assert_eq!(String::from_iter(counts), "11211");
    });
}

#[test]
fn a_name_too_long_for_a_subject_is_refused() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let error = NatsPort::owner(&client, &"x".repeat(513)).await.unwrap_err();
        assert_eq!(error.to_string(), "a name on NATS may have 512 bytes, not 513");

        let roomy = limits(|limits| limits.max_name_bytes = 5000);
        let sender = Member::with_limits(&client, "a", roomy).await;
        let receiver = Member::with_limits(&client, "b", roomy).await;
        let long = "*".repeat(2000);
        let bus = signals_runtime::Bus::new();
        receiver.channel.share_as::<u8>(&bus, &long).unwrap();
        bus.on::<u8>(|_, _| {});
        assert!(receiver.faults.next().await.ends_with("may have 512 bytes, not 2000"));
        sender.channel.emit_by_name(&long, &1).unwrap();
        assert!(sender.faults.next().await.ends_with("may have 512 bytes, not 2000"));

        receiver.hear_pings();
        sender.bus.emit(Ping(1));
        receiver.hears(1).await;
        assert_eq!([sender.faults.take(), receiver.faults.take()].concat(), [""; 0]);
    });
}
