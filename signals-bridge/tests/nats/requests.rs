//! Signals with replies, put to many mirrors.

use std::{ops::ControlFlow, time::Duration};

use signals_bridge::{Error, port::NatsPort};

use crate::{
    harness::*,
    support::{SHORT, limits, run},
};

#[test]
fn every_mirror_is_asked_and_the_first_reply_is_the_answer() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let owner = Owner::start(&client, "").await;
        let (near, far) = (Watcher::join(&client).await, Watcher::join(&door.client().await).await);
        near.mirror.polled().connect(|question| question.len() as u32);
        near.mirror.polled().connect(|_| 0);
        let (asked, far_was_asked) = tokio::sync::oneshot::channel();
        far.mirror.polled().connect_once(|_| asked.send(()).map_or(0, |()| 99));

        door.jam();
        let requests = owner.meter.ask(&owner.link);
        assert_eq!(requests.polled("four".into()).await.unwrap(), [4, 0]);
        door.mend();
        far_was_asked.await.unwrap();
        assert_eq!(requests.polled("ab".into()).await.unwrap(), [2, 0]);
        assert_eq!(owner.faults.take(), [""; 0]);
    });
}

#[test]
fn a_mirror_with_no_listener_does_not_answer_for_one_that_has() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let owner = Owner::start(&client, "").await;
        let (deaf, far) = (Watcher::join(&client).await, Watcher::join(&door.client().await).await);
        far.mirror.closing().connect(|| ControlFlow::Break("unsaved".into()));

        door.jam();
        let answer = owner.meter.ask(&owner.link).closing();
        owner.tick(0..1).await;
        deaf.sees_tick(0).await;
        settle(&client).await;
        door.mend();
        assert_eq!(answer.await.unwrap(), ControlFlow::Break("unsaved".into()));
    });
}

#[test]
fn a_request_that_nobody_listens_to_times_out() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let port = NatsPort::owner(&client, "meter").await.unwrap();
        let owner = Owner::on(port, "", limits(|limits| limits.request_timeout = SHORT));
        let _watcher = Watcher::join(&client).await;
        let outcome = owner.meter.ask(&owner.link).closing().await;
        assert!(matches!(outcome, Err(Error::Timeout { after: SHORT, .. })), "{outcome:?}");
    });
}

#[test]
fn a_late_reply_to_the_last_owner_does_not_answer_the_next() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let old = Owner::start(&client, "").await;
        let watcher = Watcher::join(&door.client().await).await;
        watcher.mirror.polled().connect(|question| question.parse().unwrap());
        let mut sent = Tap::new(&client, "signals.link.meter.owner").await;

        door.jam();
        let _unanswered = old.meter.ask(&old.link).polled("1".into());
        sent.find(r#"["1"]"#).await;
        old.task.abort();
        let port = NatsPort::owner(&client, "meter").await.unwrap();
        let patient = limits(|limits| limits.request_timeout = Duration::from_secs(100));
        let new = Owner::on(port, "", patient);
        let answer = new.meter.ask(&new.link).polled("2".into());
        sent.find(r#"["2"]"#).await;
        door.mend();
        assert_eq!(answer.await.unwrap(), [2]);
    });
}
