//! Two versions of one declaration, with compatible matching and optional entries.

use signals_bridge::{
    Error, Limits, Link, Matching, Mirror, Port,
    port::{self, MemoryPort, Redial},
};
use signals_runtime::{State, signals};
use tokio::task::spawn_local;

use crate::{
    Running, mirroring,
    support::{Faults, run, until, wire},
};

mod v1 {
    use serde::{Deserialize, Serialize};
    use signals_runtime::{State, signals};

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Report {
        pub id: u64,
    }

    #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
    pub enum Phase {
        #[default]
        Idle,
        Busy,
    }

    #[signals(remote, owner = "pub(super)", on_done(Report), call echo(Report) -> Report)]
    #[derive(Default)]
    pub struct Queue {
        #[signals(state)]
        pub(super) phase: State<Phase>,
    }
}

mod v2 {
    use serde::{Deserialize, Serialize};
    use signals_runtime::{State, StateVec, signals};

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Report {
        pub id: u64,
        #[serde(default)]
        pub seconds: u32,
    }

    #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
    pub enum Phase {
        #[default]
        Idle,
        Busy,
        Draining,
    }

    #[signals(remote, owner = "pub(super)", on_done(Report), call echo(Report) -> Report, optional call retry(u64) -> bool, optional on_paused(), optional count: usize = |jobs| jobs.len())]
    #[derive(Default)]
    pub struct Queue {
        #[signals(state)]
        pub(super) phase: State<Phase>,
        #[signals(state, optional)]
        pub(super) workers: State<u8>,
        #[signals(state, optional)]
        pub(super) jobs: StateVec<u32>,
    }
}

struct Answerer;

impl v1::QueueCalls for Answerer {
    async fn echo(&self, report: v1::Report) -> v1::Report {
        report
    }
}

impl v2::QueueCalls for Answerer {
    async fn echo(&self, report: v2::Report) -> v2::Report {
        report
    }

    async fn retry(&self, id: u64) -> bool {
        id == 7
    }
}

trait Owner {
    fn export_on(&self, link: &mut Link<impl Port>) -> Result<(), Error>;
}

impl Owner for v1::Queue {
    fn export_on(&self, link: &mut Link<impl Port>) -> Result<(), Error> {
        link.export_with(self, Answerer)
    }
}

impl Owner for v2::Queue {
    fn export_on(&self, link: &mut Link<impl Port>) -> Result<(), Error> {
        link.export_with(self, Answerer)
    }
}

const V1_INIT: &str =
    r#"{"signal":"siginit","args":["on_done","phase"],"bridgeVersion":1,"calls":["echo"]}"#;
const IDLE: &str = r#"{"signal":"phase","args":["Idle"],"current":true}"#;

/// Which side chooses compatible matching: the owner's, or the mirror's.
const EITHER_SIDE: [[Matching; 2]; 2] =
    [[Matching::Compatible, Matching::Exact], [Matching::Exact, Matching::Compatible]];

fn links(matching: [Matching; 2]) -> [Link<MemoryPort>; 2] {
    let (near, far) = port::pair();
    let mut links = [Link::new(near), Link::new(far)];
    links.iter_mut().zip(matching).for_each(|(link, matching)| link.set_matching(matching));
    links
}

async fn join<M: Mirror + 'static>(
    owner: &impl Owner,
    matching: [Matching; 2],
) -> Result<(M, Faults), Error> {
    let ([mut exporter, mut observer], faults) = (links(matching), Faults::default());
    owner.export_on(&mut exporter)?;
    spawn_local(exporter.run());
    observer.on_fault(faults.handler());
    let mirror = observer.mirror().await?;
    spawn_local(observer.run());
    Ok((mirror, faults))
}

#[test]
fn a_new_mirror_follows_an_old_owner() {
    run(async {
        for matching in EITHER_SIDE {
            let owner = v1::Queue::default();
            let (mirror, faults) = join::<v2::QueueMirror>(&owner, matching).await.unwrap();
            assert_eq!((mirror.workers().get(), mirror.count().get()), (0, 0));
            assert!(mirror.jobs().is_empty());
            let done = mirror.on_done().record();
            owner.emit().on_done(v1::Report { id: 7 });
            owner.phase.set(v1::Phase::Busy);
            until(|| mirror.phase().get() == v2::Phase::Busy).await;
            assert_eq!(done.take(), [v2::Report { id: 7, seconds: 0 }]);
            let echo = mirror.call().echo(v2::Report { id: 7, seconds: 2 }).await;
            assert_eq!(echo.unwrap(), v2::Report { id: 7, seconds: 0 });
            let lacking = mirror.call().retry(7).await.unwrap_err();
            assert!(lacking.to_string().contains("`retry`"), "{lacking}");
            assert!(faults.take().is_empty());
        }
    });
}

#[test]
fn an_old_mirror_follows_a_new_owner_and_skips_what_does_not_fit() {
    run(async {
        for matching in EITHER_SIDE {
            let owner = v2::Queue::default();
            let (mirror, faults) = join::<v1::QueueMirror>(&owner, matching).await.unwrap();
            let done = mirror.on_done().record();
            owner.emit().on_paused();
            owner.workers.set(3);
            owner.jobs.push(1);
            owner.emit().on_done(v2::Report { id: 7, seconds: 2 });
            owner.phase.set(v2::Phase::Draining);
            let fault = faults.next().await;
            assert!(
                fault.contains("`phase`") && fault.contains("unknown variant `Draining`"),
                "{fault}"
            );
            assert_eq!(mirror.phase().get(), v1::Phase::Idle);
            assert_eq!(done.take(), [v1::Report { id: 7 }]);
            owner.phase.set(v2::Phase::Busy);
            until(|| mirror.phase().get() == v1::Phase::Busy).await;
            assert_eq!(mirror.call().echo(v1::Report { id: 7 }).await.unwrap().id, 7);
            assert!(faults.take().is_empty());
        }
    });
}

#[test]
fn optional_entries_travel_when_the_owner_has_them() {
    run(async {
        let owner = v2::Queue::default();
        owner.workers.set(3);
        owner.jobs.push(1);
        let (mirror, _) = join::<v2::QueueMirror>(&owner, [Matching::Exact; 2]).await.unwrap();
        assert_eq!((mirror.workers().get(), mirror.count().get()), (3, 1));
        let paused = mirror.on_paused().record();
        owner.emit().on_paused();
        owner.jobs.push(2);
        until(|| mirror.count().get() == 2).await;
        assert_eq!((paused.take().len(), mirror.jobs().len()), (1, 2));
    });
}

#[test]
fn what_still_fails_the_handshake() {
    #[signals(remote, on_done(v1::Report), on_paused())]
    struct Demanding {}

    async fn cause<M: Mirror + 'static>(owner: &impl Owner, matching: Matching) -> String {
        let Err(Error::Handshake(cause)) = join::<M>(owner, [matching; 2]).await else {
            panic!("no mismatch")
        };
        cause
    }

    run(async {
        let (old, new) = (v1::Queue::default(), v2::Queue::default());
        assert!(cause::<v2::QueueMirror>(&old, Matching::Exact).await.starts_with("`on_done` is"));
        let missing = cause::<DemandingMirror>(&old, Matching::Compatible).await;
        assert!(missing.starts_with("the peer has no signal `on_paused`"), "{missing}");
        new.phase.set(v2::Phase::Draining);
        let unfit = cause::<v1::QueueMirror>(&new, Matching::Compatible).await;
        assert!(unfit.starts_with("the state `phase` has no first value"), "{unfit}");
        assert!(unfit.contains("unknown variant `Draining`"), "{unfit}");
    });
}

#[test]
fn an_optional_entry_that_is_there_must_still_match() {
    #[signals(remote, optional on_done(String))]
    struct Other {}

    run(async {
        let outcome = join::<OtherMirror>(&v1::Queue::default(), [Matching::Exact; 2]).await;
        assert!(
            matches!(outcome, Err(Error::Handshake(cause)) if cause.starts_with("`on_done` is"))
        );
    });
}

#[test]
fn a_compatible_owner_sends_no_shapes() {
    run(async {
        let ((port, wire), owner) = (wire(), v1::Queue::default());
        let mut link = Link::new(port);
        owner.export_on(&mut link).unwrap();
        link.set_matching(Matching::Compatible);
        let mut running = Running::start(link, wire);
        assert_eq!([running.wire.next().await, running.wire.next().await], [V1_INIT, IDLE]);
    });
}

#[test]
fn a_compatible_mirror_takes_the_released_frames_whatever_their_shapes() {
    #[signals(remote, on_done(v2::Report), optional on_paused(), optional call retry(u64))]
    struct Newer {
        #[signals(state)]
        phase: State<v2::Phase>,
    }

    run(async {
        let (port, mut wire) = wire();
        wire.send(r#"{"signal":"siginit","args":["on_done","phase"],"bridgeVersion":1,"shapes":["({id: u64})","state <Idle | Busy>"]}"#).await;
        wire.send(IDLE).await;
        wire.send(r#"{"signal":"on_done","args":[{"id":7}]}"#).await;
        wire.send(r#"{"link":"bye"}"#).await;
        let mut link = Link::new(port);
        link.set_matching(Matching::Compatible);
        let done = link.mirror::<NewerMirror>().await.unwrap().on_done().record();
        let (outcome, faults) = Running::start(link, wire).finish().await;
        assert!(outcome.is_ok() && faults.is_empty(), "{outcome:?} {faults:?}");
        assert_eq!(done.take(), [v2::Report { id: 7, seconds: 0 }]);
    });
}

#[test]
fn a_repeated_handshake_may_bring_and_take_an_optional_state() {
    run(async {
        let first = format!("{V1_INIT}\n{IDLE}");
        let (mirror, mut running) = mirroring::<v2::QueueMirror>(&first, Limits::default()).await;
        let workers = mirror.workers().record();
        let gained = r#"{"signal":"siginit","args":["on_done","phase","workers"],"bridgeVersion":1,"calls":["echo"]}"#;
        let three = r#"{"signal":"workers","args":[3],"current":true}"#;
        for frame in [gained, three, three, V1_INIT, V1_INIT, gained, three] {
            running.wire.send(frame).await;
        }
        assert!(running.finish().await.1.is_empty());
        assert_eq!(workers.take(), [3, 0, 3]);
    });
}

#[test]
fn a_generic_struct_needs_no_bound_for_an_optional_state() {
    #[signals(remote)]
    #[derive(Default)]
    #[allow(dead_code, reason = "only its mirror is used")]
    struct Cell<T> {
        #[signals(state, optional)]
        value: State<T>,
    }

    run(async {
        let owner = v1::Queue::default();
        let (mirror, _) = join::<CellMirror<String>>(&owner, [Matching::Exact; 2]).await.unwrap();
        assert_eq!(mirror.value().get(), "");
    });
}

#[test]
fn an_owner_may_gain_and_lose_entries_across_a_reconnect() {
    run(async {
        let (old, new) = (v1::Queue::default(), v2::Queue::default());
        new.workers.set(3);
        new.jobs.push(1);
        let (mut ports, mut servers) = (Vec::new(), Vec::new());
        for is_new in [false, true, false, true] {
            let (near, far) = port::pair();
            let mut link = Link::new(near);
            if is_new { new.export_on(&mut link) } else { old.export_on(&mut link) }.unwrap();
            servers.push(spawn_local(link.run()));
            ports.push(far);
        }
        let mut ports = ports.into_iter();
        let mut link =
            Link::new(Redial::new(move || std::future::ready(ports.next().ok_or(Error::PeerLost))));
        link.set_matching(Matching::Compatible);
        link.on_fault(|_| {});
        let mirror: v2::QueueMirror = link.mirror().await.unwrap();
        let (workers, paused) = (mirror.workers().record(), mirror.on_paused().record());
        spawn_local(link.run());

        for (server, expected) in servers.iter().zip([(3, 1, 1), (0, 0, 0), (3, 1, 1)]) {
            server.abort();
            until(|| {
                (mirror.workers().get(), mirror.jobs().len(), mirror.count().get()) == expected
            })
            .await;
        }
        assert_eq!(workers.take(), [3, 0, 3]);
        assert!(mirror.call().retry(7).await.unwrap());
        new.emit().on_paused();
        until(|| paused.take().len() == 1).await;
    });
}
