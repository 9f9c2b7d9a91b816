//! Subjects that the server refuses, which it tells only the client's maker.

use std::time::Duration;

use async_nats::{Client, ConnectOptions};
use signals_bridge::{Error, Link, port::NatsPort};
use tokio::task::{spawn_local, yield_now};

use crate::{
    harness::*,
    support::{SHORT, limits, run},
};

/// A server whose user `limited` has these permissions. Other clients may do anything.
fn server_with(permissions: &str) -> Server {
    Server::with_config(&format!(
        "no_auth_user: free, authorization {{ timeout: 60, users: [
            {{ user: free, password: one }}
            {{ user: limited, password: two, permissions: {{ {permissions} }} }}
        ] }}"
    ))
}

async fn limited(server: &Server, options: ConnectOptions) -> Client {
    let options = options.user_and_password("limited".into(), "two".into());
    options.connect(server.url()).await.unwrap()
}

fn refused_publish(subject: &str) -> String {
    format!(
        "the port failed: the NATS server does not pass on what is published to `{subject}`: \
         check the user's permissions"
    )
}

fn refused_subscription(subject: &str) -> String {
    format!(
        "the port failed: the NATS server delivers nothing from `{subject}`: check the user's \
         permissions and the server's `max_subscriptions`"
    )
}

/// The faults of an owner that emits once and closes.
async fn faults_of_an_owner(client: &Client) -> Vec<String> {
    let owner = Owner::start(client, "").await;
    owner.tick(0..1).await;
    let faults = owner.faults.clone();
    owner.close().await;
    faults.take()
}

#[test]
fn an_owner_is_told_of_a_denied_subject_before_it_ends() {
    const OWNER: &str = "signals.link.meter.owner";
    const MIRROR: &str = "signals.link.meter.mirror";
    let deny = |access: &str, subject: &str| format!(r#"{access}: {{ deny: "{subject}" }}"#);
    let cases = [
        (deny("publish", OWNER), refused_publish(OWNER)),
        (
            format!("{}, {}", deny("publish", OWNER), deny("subscribe", OWNER)),
            refused_publish(OWNER),
        ),
        (deny("subscribe", MIRROR), refused_subscription(MIRROR)),
    ];
    run(async {
        for (permissions, fault) in cases {
            let server = server_with(&permissions);
            for options in [options(), options().no_echo()] {
                let faults = faults_of_an_owner(&limited(&server, options).await).await;
                assert_eq!(faults, [&*fault], "with {permissions}");
            }
        }
    });
}

#[test]
fn an_owner_with_only_the_permissions_it_needs_gets_no_fault() {
    run(async {
        let server = server_with(
            r#"publish: ["signals.link.meter.owner", "signals.link.meter.claim", "signals.link.meter.echo.*"],
               subscribe: ["signals.link.meter.mirror", "signals.link.meter.claim", "signals.link.meter.echo.*"]"#,
        );
        let _listener = Tap::new(&server.client().await, "signals.link.meter.owner").await;
        assert_eq!(faults_of_an_owner(&limited(&server, options()).await).await, [""; 0]);
    });
}

#[test]
fn a_busy_client_tells_a_denied_publish_from_an_allowed_one() {
    run(async {
        let server = server_with(r#"publish: { deny: "signals.link.meter.owner" }"#);
        let denied = vec![refused_publish("signals.link.meter.owner")];
        let cases = [(limited(&server, options()).await, denied), (server.client().await, vec![])];
        for (client, faults) in cases {
            let (mut noise, busy) = (Tap::new(&client, "noise").await, client.clone());
            let task = spawn_local(async move {
                for _ in 0..50 {
                    publish(&busy, "noise", "", [b'x'; 200]).await;
                }
                loop {
                    noise.next().await;
                    publish(&busy, "noise", "", [b'x'; 200]).await;
                    yield_now().await;
                }
            });
            assert_eq!(faults_of_an_owner(&client).await, faults);
            task.abort();
        }
    });
}

#[test]
fn a_running_channel_is_told_of_each_denied_event_and_carries_the_others() {
    const OPENED: &str = "signals.channel.town.event.Opened";
    run(async {
        let denied = format!(r#"{{ deny: "{OPENED}" }}"#);
        let server = server_with(&format!("publish: {denied}, subscribe: {denied}"));
        let member = Member::join(&limited(&server, options()).await, "limited").await;
        let free = Member::join(&server.client().await, "free").await;
        free.hear_pings();
        free.hear_openings();
        member.channel.subscribed("Ping").await.unwrap();
        member.channel.subscribed("Opened").await.unwrap();
        member.bus.emit(Opened(1));
        member.bus.emit(Ping(2));
        member.hear_openings();

        let mut faults = [member.faults.next().await, member.faults.next().await];
        faults.sort();
        assert_eq!(faults, [refused_subscription(OPENED), refused_publish(OPENED)]);
        free.hears(2).await;
        assert_eq!(free.heard.take(), [2]);
        let faults = [member.faults.clone(), free.faults.clone()];
        member.close().await;
        free.close().await;
        assert_eq!(faults.map(|faults| faults.take()).concat(), [""; 0]);
    });
}

#[test]
fn a_channel_is_told_that_the_server_allows_no_more_subscriptions() {
    run(async {
        let server = Server::with_config("max_subscriptions: 1");
        let brisk = limits(|limits| limits.close_timeout = SHORT);
        let member = Member::with_limits(&server.client().await, "a", brisk).await;
        member.hear_pings();
        let fault = member.faults.next().await;
        assert!(fault.ends_with("the client has reached its `max_subscriptions`"), "{fault}");
    });
}

#[test]
fn a_mirror_that_is_denied_either_subject_fails() {
    run(async {
        for access in ["publish", "subscribe"] {
            let server = server_with(&format!(r#"{access}: {{ deny: "signals.>" }}"#));
            let client = server.client().await;
            let mut handshakes = Tap::new(&client, "signals.link.meter.owner").await;
            let _owner = Owner::start(&client, "").await;
            handshakes.find(r#""signal":"label""#).await;

            let port = NatsPort::mirror(&limited(&server, options()).await, "meter").await.unwrap();
            let brisk = limits(|limits| limits.handshake_timeout = Duration::from_millis(300));
            let outcome = Link::with_limits(port, brisk).mirror::<MeterMirror>().await.map(drop);
            assert!(matches!(outcome, Err(Error::Timeout { .. })), "{outcome:?}");
        }
    });
}
