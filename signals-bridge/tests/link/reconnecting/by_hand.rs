//! Against a peer that the test plays, frame by frame.

use signals_bridge::{
    Error, Limits, Link, LinkHandle, Port, Status,
    port::{Redial, StreamPort},
};
use signals_runtime::{State, signals, sync::StateReader};
use tokio::{
    sync::mpsc,
    task::{JoinHandle, spawn_local},
};

use super::{ClockMirror, GAP, QUICK};
use crate::support::{Faults, SHORT, Wire, is_pending, limits, run, until, wire, wire_that_resets};

#[signals(remote, logged(u32), confirm(u32) -> bool)]
#[derive(Default)]
struct Agent {
    #[signals(state)]
    load: State<u32>,
}

const CLOCK: &str =
    r#"{"signal":"siginit","args":["chimed","hour","minute","alarms"],"bridgeVersion":1}"#;
const PONG: &str = r#"{"link":"pong"}"#;
const BYE: &str = r#"{"link":"bye"}"#;

/// Decides what becomes of each attempt to connect. Until it does, the attempt waits.
struct Network {
    attempts: mpsc::UnboundedSender<Result<StreamPort, Error>>,
    faults: Faults,
    status: StateReader<Status>,
    handle: LinkHandle,
}

fn link(limits: Limits) -> (Link<impl Port>, Network) {
    let (attempts, mut outcomes) = mpsc::unbounded_channel();
    let port = Redial::new(async move || outcomes.recv().await.unwrap()).backoff(QUICK, QUICK);
    let (mut link, faults) = (Link::with_limits(port, limits), Faults::default());
    link.on_fault(faults.handler());
    let (status, handle) = (link.status(), link.handle());
    (link, Network { attempts, faults, status, handle })
}

impl Network {
    fn accept(&self) -> Wire {
        let (port, wire) = wire();
        self.attempts.send(Ok(port)).unwrap();
        wire
    }

    async fn accept_as_clock(&self, hour: u8, minute: u8, alarms: &[u8]) -> Wire {
        let mut wire = self.accept();
        wire.send(CLOCK).await;
        let values = [hour.to_string(), minute.to_string(), format!("{alarms:?}").replace(' ', "")];
        for (name, value) in ["hour", "minute", "alarms"].iter().zip(values) {
            wire.send(&format!(r#"{{"signal":"{name}","args":[{value}],"current":true}}"#)).await;
        }
        wire.send(PONG).await;
        wire
    }

    fn fail(&self) {
        self.attempts.send(Err(Error::port("no route"))).unwrap();
    }

    async fn until_connected(&self, is_connected: bool) {
        until(|| match self.status.get() {
            Status::Connected => is_connected,
            Status::Reconnecting { .. } => !is_connected,
            _ => false,
        })
        .await;
    }
}

type Task = JoinHandle<Result<(), Error>>;

async fn mirroring(limits: Limits) -> (ClockMirror, Network, Wire, Task) {
    let (mut link, network) = link(limits);
    let wire = network.accept_as_clock(1, 1, &[6, 7, 8]).await;
    (link.mirror().await.unwrap(), network, wire, spawn_local(link.run()))
}

/// The link is connected, and its greeting has been read.
async fn exporting(agent: &Agent, limits: Limits) -> (Network, Wire, Task) {
    let (mut link, network) = link(limits);
    link.export(agent).unwrap();
    let (mut wire, task) = (network.accept(), spawn_local(link.run()));
    assert_greets(&mut wire, 0).await;
    (network, wire, task)
}

async fn assert_greets(wire: &mut Wire, load: u32) {
    assert!(wire.next().await.contains("siginit"));
    assert_eq!(wire.next().await, format!(r#"{{"signal":"load","args":[{load}],"current":true}}"#));
}

fn logged(number: u32) -> String {
    format!(r#"{{"signal":"logged","args":[{number}]}}"#)
}

#[test]
fn states_catch_up_as_one_change_and_only_where_they_differ() {
    run(async {
        let (clock, network, wire, _task) = mirroring(Limits::default()).await;
        let splices = clock.alarms().record();
        let times =
            signals_runtime::sync::computed((clock.hour(), clock.minute()), |h, m| (*h, *m));
        let times = times.record();
        let statuses = network.status.record();
        drop(wire);
        network.fail();
        let wire = network.accept_as_clock(2, 30, &[6, 7, 8]).await;
        until(|| clock.hour().get() == 2).await;
        assert_eq!((times.take(), splices.take()), (vec![(2, 30)], vec![]));
        assert_eq!(network.faults.take(), [GAP]);
        assert_eq!(
            Vec::from_iter(statuses.take().iter().map(Status::to_string)),
            [
                "reconnecting (attempt 1): the peer went away without closing the link",
                "reconnecting (attempt 2): the port failed: no route",
                "connected"
            ]
        );
        drop(wire);
    });
}

#[test]
fn a_stall_and_a_death_in_the_handshake_are_redialled() {
    run(async {
        let (clock, network, _silent, _task) =
            mirroring(limits(|limits| limits.stall_timeout = SHORT)).await;
        let mut dying = network.accept();
        dying.send(CLOCK).await;
        dying.end().await;
        let _wire = network.accept_as_clock(2, 1, &[]).await;
        assert_eq!(clock.hour().next().await, Some(2));
        assert_eq!(network.faults.take(), [GAP]);
    });
}

#[test]
fn a_mismatch_after_a_restart_ends_the_mirror() {
    run(async {
        let (clock, network, wire, task) = mirroring(Limits::default()).await;
        let chime = clock.chimed().next();
        drop(wire);
        let mut wire = network.accept();
        wire.send(r#"{"signal":"siginit","args":["rang"],"bridgeVersion":1}"#).await;
        let error = task.await.unwrap().unwrap_err();
        assert!(matches!(&error, Error::Handshake(why) if why.contains("`chimed`")), "{error}");
        assert_eq!((chime.await, network.status.get()), (None, Status::Ended));
    });
}

#[test]
fn a_struct_that_is_gone_is_not_waited_for() {
    run(async {
        let (clock, _network, mut wire, task) = mirroring(Limits::default()).await;
        let chime = clock.chimed().next();
        wire.send(r#"{"link":"gone","args":["chimed"]}"#).await;
        assert_eq!(chime.await, None);
        wire.send(BYE).await;
        wire.end().await;
        task.await.unwrap().unwrap();
    });
}

#[test]
fn close_ends_a_link_that_waits_to_dial_dials_or_shakes_hands() {
    for stage in 0..3 {
        run(async {
            let (clock, network, wire, task) = mirroring(Limits::default()).await;
            let chime = clock.chimed().next();
            drop(wire);
            network.until_connected(false).await;
            let mut mute = (stage == 2).then(|| network.accept());
            match &mut mute {
                Some(wire) => drop(wire.next().await),
                None if stage == 1 => {}
                None => (0..10_000).for_each(|_| network.fail()),
            }
            network.handle.close();
            task.await.unwrap().unwrap();
            network.handle.closed().await.unwrap();
            assert_eq!((chime.await, network.status.get()), (None, Status::Ended));
        });
    }
}

#[test]
fn exports_are_offered_with_current_values_and_their_emits_wait() {
    run(async {
        let agent = Agent::default();
        let (network, mut wire, task) = exporting(&agent, Limits::default()).await;
        wire.send(BYE).await;
        wire.end().await;
        network.until_connected(false).await;
        for number in 1..=3 {
            agent.load.set(number);
            agent.emit().logged(number);
        }
        drop(agent);
        assert!(is_pending(network.handle.sent()).await);
        let mut wire = network.accept();
        assert_greets(&mut wire, 3).await;
        assert_eq!(wire.rest().await, [1, 2, 3].map(logged));
        task.await.unwrap().unwrap();
    });
}

#[test]
fn emits_that_outgrow_the_queue_are_counted_and_states_are_kept() {
    run(async {
        let agent = Agent::default();
        let (network, wire, _task) =
            exporting(&agent, limits(|limits| limits.max_queued_bytes = 2000)).await;
        // The first burst finds a connection, and the others none.
        for burst in 1..=3 {
            (0..1000).for_each(|number| agent.emit().logged(number));
            agent.load.set(burst);
            assert_eq!(network.faults.next().await, "lost 1000 frames on the way");
        }
        drop(wire);
        agent.emit().logged(7);
        let mut wire = network.accept();
        assert_greets(&mut wire, 3).await;
        assert_eq!(wire.next().await, logged(7));
    });
}

#[test]
fn closing_without_a_connection_reports_the_emits_that_never_left() {
    run(async {
        let agent = Agent::default();
        let (network, wire, task) = exporting(&agent, Limits::default()).await;
        drop(wire);
        network.until_connected(false).await;
        (0..5).for_each(|number| agent.emit().logged(number));
        network.handle.close();
        task.await.unwrap().unwrap();
        assert_eq!(network.faults.take(), ["lost 5 frames on the way"]);
    });
}

#[test]
fn a_link_that_is_closed_before_it_runs_still_gets_one_attempt() {
    run(async {
        let (agent, (mut link, network)) = (Agent::default(), link(Limits::default()));
        link.export(&agent).unwrap();
        agent.emit().logged(1);
        network.handle.close();
        let (task, mut wire) = (spawn_local(link.run()), network.accept());
        assert_greets(&mut wire, 0).await;
        assert_eq!(wire.rest().await, [logged(1)]);
        task.await.unwrap().unwrap();
    });
}

#[test]
fn a_request_is_never_sent_twice_and_a_new_one_waits_for_the_connection() {
    run(async {
        let agent = Agent::default();
        let (network, mut wire, _task) = exporting(&agent, Limits::default()).await;
        let ask = agent.ask(&network.handle);
        let sent = ask.confirm(1);
        assert!(wire.next().await.contains("confirm"));
        let queued = ask.confirm(2);
        drop(wire);
        for reply in [sent, queued] {
            let error = reply.await.unwrap_err();
            assert!(matches!(error, Error::Interrupted(_)) && error.is_retryable(), "{error}");
            assert!(error.to_string().contains("may have taken effect"), "{error}");
        }

        drop(ask.confirm(3));
        let waiting = ask.confirm(4);
        network.fail();
        let mut wire = network.accept();
        assert_greets(&mut wire, 0).await;
        assert_eq!(wire.next().await, r#"{"signal":"confirm","args":[4],"request":4}"#);
        wire.send(r#"{"link":"reply","request":4,"args":[true]}"#).await;
        assert_eq!(waiting.await.unwrap(), [true]);
    });
}

#[test]
fn a_reply_never_reaches_a_peer_that_did_not_ask() {
    const OFFER: &str = r#"{"signal":"siginit","args":["logged","confirm","load"]}"#;
    const LOAD: &str = r#"{"signal":"load","args":[0]}"#;
    let request = |id| format!(r#"{{"signal":"confirm","args":[{id}],"request":{id}}}"#);
    run(async {
        let (mut link, network) = link(Limits::default());
        let (mut first, mut second) = (network.accept(), network.accept());
        first.send(&[OFFER, LOAD, &request(1), BYE].join("\n")).await;
        first.end().await;
        second.send(&[OFFER, LOAD, &request(2)].join("\n")).await;
        link.mirror::<AgentMirror>().await.unwrap().confirm().connect(|_| true);
        spawn_local(link.run());
        assert!(second.next().await.contains("siginit"));
        assert_eq!(second.next().await, r#"{"link":"reply","request":2,"args":[true]}"#);
    });
}

#[test]
fn the_next_peer_gets_a_list_as_it_is_now_and_no_splices_unasked() {
    #[signals(remote)]
    #[derive(Default)]
    struct Log {
        #[signals(state)]
        lines: signals_runtime::StateVec<u8>,
    }

    run(async {
        let (log, (mut link, network)) = (Log::default(), link(Limits::default()));
        link.export(&log).unwrap();
        let mut wire = network.accept();
        spawn_local(link.run());
        wire.send(r#"{"signal":"siginit","args":[],"bridgeVersion":1,"splices":["lines"]}"#).await;
        while wire.next().await != PONG {}
        log.lines.push(1);
        assert_eq!(wire.next().await, r#"{"signal":"lines","splice":[0,0],"args":[[1]]}"#);
        wire.send(BYE).await;
        wire.end().await;
        network.until_connected(false).await;
        signals_runtime::batch(|| (2..4).for_each(|line| log.lines.push(line)));
        let mut wire = network.accept();
        assert!(wire.next().await.contains("siginit"));
        assert_eq!(wire.next().await, r#"{"signal":"lines","args":[[1,2,3]],"current":true}"#);
        log.lines.remove(0);
        assert_eq!(wire.next().await, r#"{"signal":"lines","args":[[2,3]]}"#);
    });
}

#[test]
fn a_request_that_times_out_unpolled_in_an_outage_is_never_sent() {
    run(async {
        let agent = Agent::default();
        let short = limits(|limits| limits.request_timeout = SHORT);
        let (network, wire, _task) = exporting(&agent, short).await;
        drop(wire);
        network.until_connected(false).await;
        let reply = agent.ask(&network.handle).confirm(1);
        tokio::time::sleep(SHORT).await;
        agent.emit().logged(2);
        let mut wire = network.accept();
        assert_greets(&mut wire, 0).await;
        assert_eq!(wire.next().await, logged(2));
        assert!(matches!(reply.await, Err(Error::Timeout { .. })));
    });
}

#[test]
fn a_mirror_made_just_before_an_outage_is_asked_for_ahead_of_its_calls() {
    #[signals(remote, call stop())]
    struct Job {}

    run(async {
        let (link, network) = link(Limits::default());
        let (instances, (port, mut wire)) = (link.instances(), wire_that_resets());
        network.attempts.send(Ok(port)).unwrap();
        spawn_local(link.run());
        let (job, ()) = tokio::join!(instances.mirror::<JobMirror>("a"), async {
            while !wire.next().await.contains("sigopen") {}
            wire.send(r#"{"link":"reply","request":1,"args":[],"calls":["stop"]}"#).await;
        });
        // The link's next turn fails before it takes over the mirror.
        drop(wire);
        network.until_connected(false).await;
        let _reply = job.unwrap().call().stop();
        let (mut wire, mut requests) = (network.accept(), 0);
        loop {
            match wire.next().await {
                frame if frame.contains("sigopen") => requests += 1,
                frame if frame.contains("stop") => break,
                _ => {}
            }
        }
        assert_eq!(requests, 1);
    });
}
