//! Structs that are exported and mirrored under a name.

use std::{cell::RefCell, pin::pin, rc::Rc};

use signals_bridge::{Error, Instances, Limits, Link, LinkHandle, port, sync};
use signals_runtime::{State, signals};
use tokio::task::{spawn_local, yield_now};

use crate::{
    Fibonacci, FibonacciMirror, Form, FormMirror, MIRROR_INIT, Running,
    support::{Faults, SHORT, is_pending, limits, run, until, wire},
};

#[signals(remote, line(&str))]
#[derive(Default)]
pub struct Job {
    #[signals(state)]
    progress: State<u64>,
}

const OFFER: &str = r#""args":["line","progress"],"shapes":["(string)","state u64"]}"#;
const EMPTY_INIT: &str = r#"{"signal":"siginit","args":[],"bridgeVersion":1,"shapes":[]}"#;

/// Two running links in memory.
pub struct Pair {
    pub server: Instances,
    pub client: Instances,
    pub link: LinkHandle,
    pub faults: Faults,
}

pub fn pair(limits: Limits) -> Pair {
    pair_with(limits, Limits::default())
}

pub fn pair_with(at_server: Limits, at_client: Limits) -> Pair {
    let (near, far) = port::pair();
    let (mut server, mut client) =
        (Link::with_limits(near, at_server), Link::with_limits(far, at_client));
    let faults = Faults::default();
    server.on_fault(faults.handler());
    client.on_fault(faults.handler());
    let link = server.handle();
    let pair = Pair { server: server.instances(), client: client.instances(), link, faults };
    spawn_local(server.run());
    spawn_local(client.run());
    pair
}

impl Pair {
    /// Waits until each side has handled all that the other has queued so far.
    pub async fn settle(&self) {
        self.client.mirror::<JobMirror>("nothing").await.unwrap_err();
    }
}

/// A running link with instances, whose peer is the test.
pub async fn by_hand(limits: Limits) -> (Instances, Running) {
    let (port, wire) = wire();
    let link = Link::with_limits(port, limits);
    let (instances, mut running) = (link.instances(), Running::start(link, wire));
    assert_eq!(running.wire.next().await, EMPTY_INIT);
    (instances, running)
}

pub fn open(name: &str, request: u64) -> String {
    format!(r#"{{"signal":"sigopen","args":["{name}"],"request":{request}}}"#)
}

fn lines_of(job: &JobMirror) -> Rc<RefCell<Vec<String>>> {
    let lines = Rc::new(RefCell::new(Vec::new()));
    let seen = lines.clone();
    job.line().connect(move |line| seen.borrow_mut().push(line.to_owned()));
    lines
}

#[test]
fn each_mirror_follows_its_own_struct_whatever_its_name() {
    run(async {
        let pair = pair(Limits::default());
        let names = ["job/1", "", "__proto__", "siginit", "\"}\n\u{2028}", "é"];
        let jobs = names.map(|name| {
            let job = Job::default();
            pair.server.export_as(name, &job).unwrap();
            job.progress.set(name.len() as u64);
            job
        });
        let mut mirrors = Vec::new();
        for name in names {
            let mirror: JobMirror = pair.client.mirror(name).await.unwrap();
            assert_eq!(mirror.progress().get(), name.len() as u64);
            mirrors.push((lines_of(&mirror), mirror));
        }
        for (job, name) in jobs.iter().zip(names) {
            job.emit().line(name);
            job.progress.set(u64::MAX - name.len() as u64);
        }
        pair.settle().await;
        for ((lines, mirror), name) in mirrors.iter().zip(names) {
            assert_eq!(*lines.borrow(), [name]);
            assert_eq!(mirror.progress().get(), u64::MAX - name.len() as u64);
        }
        assert_eq!(pair.faults.take(), [""; 0]);
    });
}

#[test]
fn the_owners_frames_start_when_it_is_asked_and_stop_when_it_is_closed() {
    run(async {
        let small = limits(|limits| limits.max_queued_bytes = 2000);
        let (instances, Running { mut wire, .. }) = by_hand(small).await;
        let job = Job::default();
        instances.export_as("a", &job).unwrap();
        for step in 1..=1000 {
            job.progress.set(step);
            job.emit().line("unheard");
        }
        wire.send(&open("a", 8)).await;
        assert_eq!(wire.next().await, format!(r#"{{"link":"reply","request":8,{OFFER}"#));
        let current = r#"{"signal":"progress","args":[1000],"instance":"a","current":true}"#;
        assert_eq!(wire.next().await, current);
        job.emit().line("heard");
        assert_eq!(wire.next().await, r#"{"signal":"line","args":["heard"],"instance":"a"}"#);

        wire.send(r#"{"link":"close","instance":"a"}"#).await;
        wire.send(&open("b", 9)).await;
        let refusal = r#"{"link":"reply","request":9,"refusal":"there is no instance named `b`"}"#;
        assert_eq!(wire.next().await, refusal);
        job.emit().line("unheard");
        wire.send(&open("a", 10)).await;
        assert_eq!(wire.next().await, format!(r#"{{"link":"reply","request":10,{OFFER}"#));
        assert_eq!(wire.next().await, current);
        drop(job);
        assert_eq!(wire.next().await, r#"{"link":"gone","instance":"a"}"#);
    });
}

#[test]
fn dropping_a_struct_ends_its_mirror_and_frees_its_name_at_once() {
    run(async {
        let (pair, job, next) = (pair(Limits::default()), Job::default(), Job::default());
        pair.server.export_as("a", &job).unwrap();
        let taken = pair.server.export_as("a", &next).unwrap_err();
        assert_eq!(taken.to_string(), "the instance `a` is already exported");
        assert!(!next.line().has_listeners());
        let mirror: JobMirror = pair.client.mirror("a").await.unwrap();
        let twice = pair.client.mirror::<JobMirror>("a").await.unwrap_err();
        assert_eq!(twice.to_string(), "the instance `a` is already mirrored");

        let lines = lines_of(&mirror);
        job.emit().line("last");
        drop(job);
        next.progress.set(2);
        pair.server.export_as("a", &next).unwrap();
        until(|| !mirror.line().has_listeners()).await;
        assert_eq!(*lines.borrow(), ["last"]);
        assert_eq!(pair.client.mirror::<JobMirror>("a").await.unwrap().progress().get(), 2);
        assert_eq!(mirror.progress().get(), 0);
    });
}

#[test]
fn a_link_with_instances_outlives_its_plain_exports() {
    run(async {
        let (near, far) = port::pair();
        let (mut server, mut client) = (Link::new(near), Link::new(far));
        let (plain, job) = (Fibonacci::default(), Job::default());
        server.export(&plain).unwrap();
        server.instances().export_as("a", &job).unwrap();
        spawn_local(server.run());
        let mirror: FibonacciMirror = client.mirror().await.unwrap();
        mirror.stepped().connect(|_| {});
        let instances = client.instances();
        spawn_local(client.run());
        drop(plain);
        until(|| !mirror.stepped().has_listeners()).await;
        instances.mirror::<JobMirror>("a").await.unwrap();
    });
}

#[test]
fn frames_that_come_before_the_mirror_is_taken_wait_for_its_listeners() {
    run(async {
        let (pair, job) = (pair(Limits::default()), Job::default());
        pair.server.export_as("a", &job).unwrap();
        let mut asking = pin!(pair.client.mirror::<JobMirror>("a"));
        assert!(is_pending(&mut asking).await);
        pair.settle().await;
        job.progress.set(1);
        job.emit().line("early");
        drop(job);
        pair.settle().await;

        let mirror = asking.await.unwrap();
        assert_eq!(mirror.progress().get(), 0);
        let lines = lines_of(&mirror);
        until(|| !mirror.line().has_listeners()).await;
        assert_eq!((mirror.progress().get(), &lines.borrow()[..]), (1, &["early".into()][..]));
    });
}

#[test]
fn a_mirror_released_by_its_listener_gets_nothing_more_and_can_be_made_again() {
    run(async {
        let (pair, job) = (pair(Limits::default()), Job::default());
        pair.server.export_as("a", &job).unwrap();
        let mirror: JobMirror = pair.client.mirror("a").await.unwrap();
        let (lines, client) = (lines_of(&mirror), pair.client.clone());
        mirror.line().connect(move |_| assert!(client.release("a")));
        job.emit().line("one");
        job.emit().line("two");
        until(|| !mirror.line().has_listeners()).await;
        assert_eq!((Rc::strong_count(&lines), lines.borrow().len()), (1, 1));
        assert!(!pair.client.release("a"));

        // What is on its way to a released mirror must not reach the next.
        pair.client.mirror::<JobMirror>("a").await.unwrap();
        job.progress.set(1);
        job.emit().line("stale");
        job.progress.set(2);
        assert!(pair.client.release("a"));
        let mirror: JobMirror = pair.client.mirror("a").await.unwrap();
        let lines = lines_of(&mirror);
        pair.settle().await;
        assert_eq!((mirror.progress().get(), lines.borrow().len()), (2, 0));
        assert_eq!(pair.faults.take(), [""; 0]);
    });
}

#[test]
fn a_request_that_fails_or_is_dropped_leaves_nothing_behind() {
    run(async {
        let (pair, job) = (pair(limits(|limits| limits.max_instances = 1)), Job::default());
        pair.server.export_as("a", &job).unwrap();
        pair.server.export_as("b", &job).unwrap();
        let unknown = pair.client.mirror::<JobMirror>("c\n").await.unwrap_err().to_string();
        assert_eq!(unknown, r"the peer could not answer: there is no instance named `c\n`");
        let mismatch = pair.client.mirror::<FormMirror>("a").await.unwrap_err();
        assert!(matches!(mismatch, Error::Handshake(cause) if cause.contains("`validate`")));
        assert!(is_pending(pair.client.mirror::<JobMirror>("a")).await);
        let long = pair.client.mirror::<JobMirror>("n".repeat(257)).await.unwrap_err();
        assert!(long.to_string().contains("max_name_bytes"), "{long}");

        pair.client.mirror::<JobMirror>("b").await.unwrap();
        let beyond = pair.client.mirror::<JobMirror>("a").await.unwrap_err();
        assert!(beyond.to_string().contains("`max_instances`) outgrew the limit of 1"), "{beyond}");
        pair.client.release("b");
        pair.client.mirror::<JobMirror>("a").await.unwrap();
        assert_eq!(pair.faults.take(), [""; 0]);
    });
}

#[test]
fn bad_requests_are_refused_one_by_one() {
    run(async {
        let (_instances, mut running) = by_hand(Limits::default()).await;
        let long = format!(r#"["{}"]"#, "n".repeat(257));
        for args in ["[]", "[1]", r#"["a","b"]"#, "{}", &long] {
            let frame = format!(r#"{{"signal":"sigopen","args":{args},"request":1}}"#);
            running.wire.send(&frame).await;
            let answer = running.wire.next().await;
            assert!(answer.starts_with(r#"{"link":"reply","request":1,"refusal":"#), "{answer}");
        }
        running.wire.send(r#"{"signal":"line","instance":"a","request":2}"#).await;
        assert!(running.wire.next().await.contains("the instance `a` is not mirrored"));
        let (outcome, faults) = running.finish().await;
        assert_eq!((outcome.is_ok(), faults.len()), (true, 5));
    });
}

#[test]
fn a_peer_that_has_no_instances_refuses_at_once_and_a_silent_one_times_out() {
    run(async {
        let short = limits(|limits| limits.request_timeout = SHORT);
        let (instances, Running { mut wire, .. }) = by_hand(short).await;
        let (refused, ()) = tokio::join!(instances.mirror::<JobMirror>("a"), async {
            assert_eq!(wire.next().await, open("a", 1));
            let reason = "skipped the unknown signal `sigopen`";
            wire.send(&format!(r#"{{"link":"reply","request":1,"refusal":"{reason}"}}"#)).await;
        });
        assert!(matches!(refused, Err(Error::Unanswered(_))));
        // It would take a `close` for a fault, so it gets none.
        let (late, next) = tokio::join!(instances.mirror::<JobMirror>("a"), wire.next());
        assert_eq!(next, open("a", 2));
        assert!(matches!(late, Err(Error::Timeout { .. })));
    });
}

#[test]
fn instances_stay_out_of_the_handshake() {
    run(async {
        let ((port, mut wire), job) = (wire(), Job::default());
        let link = Link::new(port);
        link.instances().export_as("a", &job).unwrap();
        wire.send(MIRROR_INIT).await;
        wire.end().await;
        link.run().await.unwrap();
        let frames = wire.rest().await;
        assert!(frames.contains(&EMPTY_INIT.into()) && !frames.concat().contains("progress"));
    });
}

#[test]
fn many_large_snapshots_at_once_do_not_overflow_the_queue() {
    #[signals(remote)]
    struct Page {
        #[signals(state)]
        text: State<String>,
    }
    run(async {
        let pair = pair(limits(|limits| limits.max_queued_bytes = 300_000));
        let page = Page { text: State::new("x".repeat(40_000)) };
        let asking = (0..40).map(|index| {
            pair.server.export_as(index.to_string(), &page).unwrap();
            let client = pair.client.clone();
            spawn_local(async move { client.mirror::<PageMirror>(index.to_string()).await })
        });
        for mirror in asking.collect::<Vec<_>>() {
            assert_eq!(mirror.await.unwrap().unwrap().text().get().len(), 40_000);
        }
    });
}

#[test]
fn an_instance_asks_its_own_mirror() {
    run(async {
        let (pair, form) = (pair(Limits::default()), Form::default());
        pair.server.export_as("a", &form).unwrap();
        let link = pair.server.handle("a").unwrap();
        let early = form.ask(&link).validate("").await.unwrap_err();
        assert!(early.to_string().ends_with("the instance `a` is not mirrored"));
        let mirror: FormMirror = pair.client.mirror("a").await.unwrap();
        mirror.validate().connect(|text| text == "good");
        assert_eq!(form.ask(&link).validate("good").await.unwrap(), [true]);
        assert!(matches!(form.ask(&pair.link).validate("").await, Err(Error::Usage(_))));
        assert!(pair.server.handle("b").is_none());
    });
}

#[test]
fn the_end_of_the_link_ends_mirrors_and_requests_and_disconnects_structs() {
    run(async {
        let (pair, job) = (pair(Limits::default()), Job::default());
        pair.server.export_as("a", &job).unwrap();
        let mirror: JobMirror = pair.client.mirror("a").await.unwrap();
        mirror.line().connect(|_| {});
        pair.link.close();
        assert!(matches!(pair.client.mirror::<JobMirror>("b").await, Err(Error::Closed)));
        pair.link.closed().await.unwrap();
        assert!(!mirror.line().has_listeners() && !job.line().has_listeners());
        assert!(matches!(pair.server.export_as("b", &job), Err(Error::Closed)));
    });
}

#[test]
fn a_snapshot_agrees_with_what_another_thread_goes_on_to_set() {
    #[signals(sync, remote)]
    #[derive(Default)]
    struct Counter {
        #[signals(state)]
        count: signals_runtime::sync::State<u64>,
    }
    run(async {
        let (near, far) = port::pair();
        let (server, client) = (sync::Link::new(near), sync::Link::new(far));
        let (exported, mirrored) = (server.instances(), client.instances());
        tokio::spawn(server.run());
        tokio::spawn(client.run());
        let counter = std::sync::Arc::new(Counter::default());
        let counting = counter.clone();
        let thread = std::thread::spawn(move || (1..=3000).for_each(|n| counting.count.set(n)));
        let steps = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
        let mut mirrors = Vec::new();
        for name in ["a", "b", "c", "d"] {
            exported.export_as(name, &*counter).unwrap();
            let (mirrored, steps) = (mirrored.clone(), steps.clone());
            let note = move |mirror: &CounterMirror| {
                mirror.count().connect(move |new, old| steps.lock().unwrap().push(new - old));
            };
            mirrors.push(tokio::spawn(async move { mirrored.mirror_with(name, note).await }));
            yield_now().await;
        }
        for mirror in mirrors {
            let mirror = mirror.await.unwrap().unwrap();
            until(|| mirror.count().get() == 3000).await;
        }
        thread.join().unwrap();
        assert!(steps.lock().unwrap().iter().all(|step| *step <= 1));
    });
}

#[test]
fn a_port_with_many_peers_says_that_instances_need_one() {
    use std::task::{Context, Poll};

    use port::{Frame, Incoming, Quirks, SendError};

    struct Crowd;
    impl port::Port for Crowd {
        fn quirks(&self) -> Quirks {
            let mut quirks = Quirks::default();
            quirks.broadcast = true;
            quirks
        }
        fn poll_receive(&mut self, _: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
            Poll::Pending
        }
        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
            Poll::Pending
        }
        fn send(&mut self, _: Frame<'_>) -> Result<(), SendError> {
            Ok(())
        }
        fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
            Poll::Pending
        }
        fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
            Poll::Pending
        }
    }
    run(async {
        let link = Link::new(Crowd);
        let exported = link.instances().export_as("a", &Job::default()).unwrap_err();
        let mirrored = link.instances().mirror::<JobMirror>("a").await.unwrap_err();
        for error in [exported, mirrored] {
            assert!(error.to_string().starts_with("instances need a port with one peer"));
        }
    });
}

#[test]
fn a_new_mirror_gets_each_batch_that_ended_on_another_instance_as_one_change() {
    run(async {
        let (instances, mut peer) = by_hand(Limits::default()).await;
        let value = |name, value, mark| {
            format!(r#"{{"signal":"progress","args":[{value}],"instance":"{name}"{mark}}}"#)
        };
        let (offer, more) =
            (|id| format!(r#"{{"link":"reply","request":{id},{OFFER}"#), r#","more":true"#);
        let (other, ()) = tokio::join!(instances.mirror::<JobMirror>("a"), async {
            peer.wire.next().await;
            peer.wire.send(&[offer(1), value("a", 0, "")].join("\n")).await;
        });
        let seen = Rc::new(RefCell::new(Vec::new()));
        let note = |job: &JobMirror| {
            let seen = seen.clone();
            job.progress().connect(move |new, _| seen.borrow_mut().push(*new));
        };
        let (job, ()) = tokio::join!(instances.mirror_with("b", note), async {
            peer.wire.next().await;
            let mut frames = vec![offer(2), value("b", 0, "")];
            for n in [10, 20] {
                frames.extend([value("b", n - 1, more), value("b", n, more), value("a", n, "")]);
            }
            // This batch is still open when the mirror is made.
            frames.extend([value("a", 30, more), value("b", 30, more)]);
            peer.wire.send(&frames.join("\n")).await;
        });
        let (other, job) = (other.unwrap(), job.unwrap());
        peer.wire.send(&value("a", 31, "")).await;
        until(|| other.progress().get() == 31 && job.progress().get() == 30).await;
        assert_eq!(*seen.borrow(), [10, 20, 30]);
    });
}
