//! A mirror's calls to its owner.

use std::{
    cell::{Cell, RefCell},
    future::{pending, poll_fn},
    rc::Rc,
    sync::{Arc, Mutex, mpsc},
    task::{Context, Poll},
};

use signals_bridge::{
    Error, Fault, Limits, Link, LinkHandle, Port,
    port::{Frame, Incoming, MemoryPort, Quirks, SendError, pair},
};
use signals_runtime::{State, StateVec, signals, sync};
use tokio::{sync::Notify, task::spawn_local};

use crate::{
    Running, mirroring,
    support::{Faults, SHORT, is_pending, limits, run, until, wire},
};

#[signals(
    remote,
    added(u64),
    call add(id: u64) -> Result<usize, String>,
    call wait(label: &str) -> String,
    call fail(how: String) -> f64,
    call nothing(),
)]
#[derive(Default)]
struct Queue {
    #[signals(state)]
    jobs: StateVec<u64>,
    #[signals(state)]
    last: State<u64>,
}

#[derive(Default)]
struct Server {
    queue: Queue,
    release: Notify,
    /// The calls of `wait` that have started and are not dropped yet.
    waiting: Cell<u32>,
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl QueueCalls for Rc<Server> {
    async fn add(&self, id: u64) -> Result<usize, String> {
        if self.queue.jobs.with(|jobs| jobs.contains(&id)) {
            return Err(format!("{id} is taken"));
        }
        self.queue.emit().added(id);
        tokio::task::yield_now().await;
        self.queue.jobs.push(id);
        self.queue.last.set(id);
        Ok(self.queue.jobs.len())
    }

    async fn wait(&self, label: &str) -> String {
        self.waiting.set(self.waiting.get() + 1);
        let _guard = OnDrop(|| self.waiting.set(self.waiting.get() - 1));
        self.release.notified().await;
        label.to_owned()
    }

    fn fail(&self, how: String) -> impl Future<Output = f64> {
        assert!(how != "making", "while making");
        let panics_in_drop = how.starts_with("drop");
        let guard = OnDrop(move || assert!(!panics_in_drop, "while dropping"));
        poll_fn(move |_| {
            let _guard = &guard;
            match &*how {
                "polling" => panic!("while {how}"),
                "without text" => std::panic::panic_any(7),
                "drop later" => Poll::Pending,
                _ => Poll::Ready(f64::NAN),
            }
        })
    }

    async fn nothing(&self) {}
}

struct Joined {
    server: Rc<Server>,
    queue: QueueMirror,
    owner: LinkHandle,
    client: LinkHandle,
    faults: Faults,
}

async fn join(at_owner: Limits, at_client: Limits) -> Joined {
    let (near, far) = pair();
    let (mut owner, mut client) =
        (Link::with_limits(near, at_owner), Link::with_limits(far, at_client));
    let (server, faults) = (Rc::new(Server::default()), Faults::default());
    owner.export_with(&server.queue, server.clone()).unwrap();
    owner.on_fault(faults.handler());
    let handles = (owner.handle(), client.handle());
    spawn_local(owner.run());
    let queue = client.mirror().await.unwrap();
    spawn_local(client.run());
    Joined { server, queue, owner: handles.0, client: handles.1, faults }
}

async fn joined() -> Joined {
    join(Limits::default(), Limits::default()).await
}

#[signals(remote, call double(u8) -> u16, call hang())]
#[derive(Default)]
struct Doubler {}

const DOUBLER_INIT: &str = r#"{"signal":"siginit","args":[],"bridgeVersion":1,"shapes":[],"calls":["double","hang"],"callShapes":["(u8) -> u16","() -> null"]}"#;

struct Doubles;

impl DoublerCalls for Doubles {
    async fn double(&self, value: u8) -> u16 {
        u16::from(value) * 2
    }

    async fn hang(&self) {
        pending().await
    }
}

/// An owner whose peer is the test, which has read its handshake.
async fn answering(doubler: &Doubler, limits: Limits) -> Running {
    let (port, wire) = wire();
    let mut link = Link::with_limits(port, limits);
    link.export_with(doubler, Doubles).unwrap();
    let mut peer = Running::start(link, wire);
    assert_eq!(peer.wire.next().await, DOUBLER_INIT);
    peer
}

fn call(name: &str, arguments: &str, id: u64) -> String {
    format!(r#"{{"signal":"{name}","args":[{arguments}],"request":{id},"call":true}}"#)
}

#[test]
fn what_an_answer_emitted_is_there_before_its_reply() {
    run(async {
        let Joined { queue, faults, .. } = joined().await;
        let added = queue.added().record();
        for (count, id) in [(1, 7), (2, u64::MAX)] {
            assert_eq!(queue.call().add(id).await.unwrap(), Ok(count));
            assert_eq!(added.take(), [id]);
            assert_eq!((queue.last().get(), queue.jobs().get(count - 1)), (id, Some(id)));
        }
        assert_eq!(queue.call().add(7).await.unwrap(), Err("7 is taken".into()));
        queue.call().nothing().await.unwrap();
        assert_eq!(faults.take(), [""; 0]);
    });
}

#[test]
fn calls_run_concurrently_and_one_beyond_the_bound_is_refused() {
    run(async {
        let at_owner = limits(|limits| limits.max_running_calls = 2);
        let Joined { server, queue, .. } = join(at_owner, Limits::default()).await;
        let first = queue.call().wait("a");
        queue.call().nothing().await.unwrap();
        let second = queue.call().wait("b");
        assert_eq!(
            queue.call().wait("c").await.unwrap_err().to_string(),
            "the peer could not answer: the call `wait` failed: 2 are running (`max_running_calls`)"
        );
        server.release.notify_waiters();
        assert_eq!([second.await.unwrap(), first.await.unwrap()], ["b", "a"]);
        queue.call().nothing().await.unwrap();
    });
}

#[test]
fn the_arguments_of_running_calls_are_bounded_together() {
    run(async {
        let at_owner = limits(|limits| limits.max_queued_bytes = 4000);
        let Joined { server, queue, .. } = join(at_owner, Limits::default()).await;
        let long = "a".repeat(2500);
        let first = queue.call().wait(&long);
        let error = queue.call().wait(&long).await.unwrap_err().to_string();
        assert!(error.ends_with("would pass 4000 bytes (`max_queued_bytes`)"), "{error}");
        drop(first);
        let third = queue.call().wait(&long);
        queue.call().nothing().await.unwrap();
        server.release.notify_waiters();
        assert_eq!(third.await.unwrap(), long);
    });
}

#[test]
fn a_panic_or_a_reply_that_cannot_travel_fails_that_call_alone() {
    run(async {
        let Joined { server, queue, faults, .. } = joined().await;
        let bystander = queue.call().wait("still here");
        for (how, cause) in [
            ("making", "the call `fail` failed: it panicked: while making"),
            ("polling", "the call `fail` failed: it panicked: while polling"),
            ("dropping", "the call `fail` failed: it panicked: while dropping"),
            ("without text", "the call `fail` failed: it panicked"),
            ("with a NaN", "did not send `fail`: argument 1: "),
        ] {
            let Err(Error::Unanswered(reason)) = queue.call().fail(how.into()).await else {
                panic!("{how} was not refused");
            };
            assert!(reason.starts_with(cause), "{reason}");
            assert_eq!(faults.take(), [reason]);
        }
        drop(queue.call().fail("drop later".into()));
        assert_eq!(faults.next().await, "the call `fail` failed: it panicked: while dropping");
        server.release.notify_waiters();
        assert_eq!(bystander.await.unwrap(), "still here");
    });
}

#[test]
fn a_dropped_or_timed_out_call_is_cancelled() {
    run(async {
        let Joined { server, queue, .. } = joined().await;
        let reply = queue.call().wait("");
        until(|| server.waiting.get() == 1).await;
        drop(reply);
        until(|| server.waiting.get() == 0).await;

        let at_client = limits(|limits| limits.request_timeout = SHORT);
        let Joined { server, queue, .. } = join(Limits::default(), at_client).await;
        let mut replies = [queue.call().wait(""), queue.call().wait("")];
        until(|| server.waiting.get() == 2).await;
        let [first, second] = &mut replies;
        for outcome in <[_; 2]>::from(tokio::join!(second, first)) {
            let error = outcome.unwrap_err().to_string();
            assert_eq!(error, "timed out after 100ms waiting for a reply to `wait`");
        }
        until(|| server.waiting.get() == 0).await;
    });
}

#[test]
fn a_call_times_out_though_its_link_is_never_run() {
    run(async {
        let (port, mut wire) = wire();
        wire.send(DOUBLER_INIT).await;
        let mut link = Link::with_limits(port, limits(|limits| limits.request_timeout = SHORT));
        let doubler: DoublerMirror = link.mirror().await.unwrap();
        for _ in 0..2 {
            assert!(matches!(doubler.call().hang().await, Err(Error::Timeout { .. })));
        }
    });
}

#[test]
fn the_end_of_either_side_cancels_the_calls_and_fails_them() {
    run(async {
        for closes_owner in [true, false] {
            let Joined { server, queue, owner, client, .. } = joined().await;
            let reply = queue.call().wait("");
            until(|| server.waiting.get() == 1).await;
            if closes_owner { &owner } else { &client }.close();
            assert!(matches!(reply.await, Err(Error::Closed)));
            owner.closed().await.unwrap();
            assert_eq!(server.waiting.get(), 0);
            assert!(matches!(queue.call().nothing().await, Err(Error::Closed)));
        }
    });
}

#[test]
fn a_listener_can_call() {
    run(async {
        let Joined { server, queue, .. } = joined().await;
        let (caller, reply) = (queue.call(), Rc::new(RefCell::new(None)));
        let slot = reply.clone();
        queue.added().connect_once(move |id| *slot.borrow_mut() = Some(caller.add(id + 1)));
        server.queue.emit().added(1);
        until(|| reply.borrow().is_some()).await;
        assert_eq!(reply.take().unwrap().await.unwrap(), Ok(1));
        assert_eq!(queue.jobs().to_vec(), [2]);
    });
}

#[test]
fn the_owner_answers_each_frame_or_says_why_not() {
    run(async {
        let doubler = Doubler::default();
        let mut peer = answering(&doubler, Limits::default()).await;
        for (name, arguments, cause) in [
            ("double", "256", "skipped `double`: argument 1: invalid value: integer `256`"),
            ("double", "", "skipped `double`: argument 1: "),
            ("double", "1,2", "skipped `double`: argument 2: "),
            ("triple", "1", "the call `triple` failed: the owner has no such call"),
        ] {
            peer.wire.send(&call(name, arguments, 1)).await;
            let refusal = peer.wire.next().await;
            let head = format!(r#"{{"link":"reply","request":1,"refusal":"{cause}"#);
            assert!(refusal.starts_with(&head), "{refusal}");
            assert!(peer.faults.next().await.starts_with(cause));
        }

        peer.wire.send(&call("hang", "", 2)).await;
        peer.wire.send(&call("double", "1", 2)).await;
        peer.wire.send(r#"{"signal":"double","args":[2],"call":true}"#).await;
        peer.wire.send(r#"{"link":"cancel","request":99}"#).await;
        peer.wire.send(r#"{"link":"cancel","request":2}"#).await;
        peer.wire.send(&call("double", "3", 2)).await;
        assert_eq!(peer.wire.next().await, r#"{"link":"reply","request":2,"args":[6]}"#);
        let faults = ["the call 2 is running already", "a call has no `request`"];
        assert_eq!(
            peer.faults.take(),
            faults.map(|why| format!("skipped a malformed frame: {why}"))
        );
    });
}

#[test]
fn the_mirror_sends_a_call_once_and_cancels_only_an_open_one() {
    run(async {
        let (doubler, mut peer) = mirroring::<DoublerMirror>(DOUBLER_INIT, Limits::default()).await;
        let (answered, misfit) = (doubler.call().double(2), doubler.call().double(3));
        drop(doubler.call().hang());
        peer.wire.send(r#"{"link":"reply","request":1,"args":[4]}"#).await;
        peer.wire.send(r#"{"signal":"double","args":[1]}"#).await;
        peer.wire.send(r#"{"link":"reply","request":2,"args":["six"]}"#).await;
        assert_eq!(answered.await.unwrap(), 4);
        assert!(matches!(misfit.await, Err(Error::Value(_))));
        assert_eq!(peer.faults.take(), ["skipped the unknown signal `double`"]);

        peer.link.close();
        let mut frames = peer.wire.rest().await;
        frames.retain(|frame| frame.contains("request"));
        let cancel = r#"{"link":"cancel","request":3}"#.to_owned();
        assert_eq!(
            frames,
            [call("double", "2", 1), call("double", "3", 2), call("hang", "", 3), cancel]
        );
    });
}

#[test]
fn the_handshake_names_a_missing_call_and_another_shape() {
    run(async {
        let other = DOUBLER_INIT.replace("hang", "stop").replace("(u8)", "(i8)");
        let without_calls = r#"{"signal":"siginit","args":["double","hang"],"bridgeVersion":1}"#;
        for (init, expected) in [
            (
                &*other,
                r#"`double` is `(u8) -> u16` here but `(i8) -> u16` at the peer; the peer has no call `hang`, only ["double", "stop"]"#,
            ),
            (
                without_calls,
                "the peer has no call `double`, only []; the peer has no call `hang`, only []",
            ),
        ] {
            let (port, mut wire) = wire();
            wire.send(init).await;
            let error = Link::new(port).mirror::<DoublerMirror>().await.unwrap_err();
            assert_eq!(error.to_string(), format!("the handshake failed: {expected}"));
        }
    });
}

#[test]
fn a_struct_with_calls_alone_ends_its_mirror_and_the_link_waits_for_its_answers() {
    run(async {
        let (doubler, (near, far)) = (Doubler::default(), pair());
        let (mut owner, mut client) = (Link::new(near), Link::new(far));
        owner.export_with(&doubler, Doubles).unwrap();
        let owner = spawn_local(owner.run());
        let mirror: DoublerMirror = client.mirror().await.unwrap();
        let client = spawn_local(client.run());
        let mut running = mirror.call().hang();
        assert_eq!(mirror.call().double(200).await.unwrap(), 400);

        drop(doubler);
        let ended = "the peer could not answer: the mirror that has `double` has ended";
        while !mirror.call().double(1).await.is_err_and(|error| error.to_string() == ended) {}
        assert!(is_pending(&mut running).await);
        drop(running);
        owner.await.unwrap().unwrap();
        client.await.unwrap().unwrap();
    });
}

/// Every form of declaration, in the flavour that can be spawned.
#[signals(
    sync,
    remote,
    /// Documented.
    call put(T, &[T], std::borrow::Cow<'_, str>) -> Vec<T>,
    #[cfg(any())]
    call absent(Missing) -> Missing,
    call r#type(&str) -> usize,
)]
struct Shelf<'a, T: Clone = u8, const N: usize = 1> {
    _label: &'a [T; N],
}

struct Clerk;

impl<T: Clone + Send + Sync> ShelfCalls<'_, T> for Clerk {
    async fn put(&self, last: T, rest: &[T], _: std::borrow::Cow<'_, str>) -> Vec<T> {
        rest.iter().cloned().chain([last]).collect()
    }

    async fn r#type(&self, text: &str) -> usize {
        text.len()
    }
}

#[test]
fn a_generic_sync_struct_is_answered_on_another_thread_and_on_either_link() {
    let label = [0_i32];
    let shelf = Shelf { _label: &label, signals: ShelfSignals::new() };
    Link::new(pair().0).export_with(&shelf, Clerk).unwrap();

    let (near, far) = pair();
    let mut owner = signals_bridge::sync::Link::new(near);
    owner.export_with(&shelf, Clerk).unwrap();
    let owner = owner.run();
    let owner = std::thread::spawn(|| run(owner));
    run(async {
        let mut link = signals_bridge::sync::Link::new(far);
        let shelf: ShelfMirror<'static, i32> = link.mirror().await.unwrap();
        let (handle, customer): (_, ShelfCaller<'_, i32>) = (link.handle(), shelf.call());
        let link = tokio::spawn(link.run());
        let put = tokio::spawn(customer.put(3, &[1, 2], "".into()));
        assert_eq!(put.await.unwrap().unwrap(), [1, 2, 3]);
        assert_eq!(customer.r#type("four").await.unwrap(), 4);
        handle.close();
        link.await.unwrap().unwrap();
    });
    owner.join().unwrap().unwrap();
}

#[signals(sync, remote, call change(list: bool), call nothing())]
#[derive(Default)]
struct Busy {
    #[signals(state)]
    items: sync::StateVec<u8>,
    #[signals(state)]
    level: sync::State<u8>,
}

impl BusyCalls for Arc<Busy> {
    async fn change(&self, list: bool) {
        if list { self.items.push(2) } else { self.level.set(2) }
    }

    async fn nothing(&self) {}
}

#[test]
fn a_reply_waits_for_a_change_that_another_thread_delivers() {
    for list in [true, false] {
        let busy = Arc::new(Busy::default());
        let ((entered, has_entered), (release, released)) = (mpsc::channel(), mpsc::channel());
        let released = Mutex::new(released);
        let hold_up = move || {
            entered.send(()).unwrap();
            released.lock().unwrap().recv().unwrap()
        };
        if list {
            busy.items().connect_once(move |_, _, _| hold_up());
        } else {
            busy.level().connect_once(move |_, _| hold_up());
        }
        run(async {
            let (near, far) = pair();
            let (mut owner, mut client) = (Link::new(near), Link::new(far));
            owner.export_with(&*busy, busy.clone()).unwrap();
            spawn_local(owner.run());
            let mirror: BusyMirror = client.mirror().await.unwrap();
            spawn_local(client.run());
            let deliverer =
                std::thread::spawn(
                    move || if list { busy.items.push(1) } else { busy.level.set(1) },
                );
            has_entered.recv().unwrap();

            let mut reply = mirror.call().change(list);
            mirror.call().nothing().await.unwrap();
            assert!(is_pending(&mut reply).await);
            release.send(()).unwrap();
            reply.await.unwrap();
            let expected = if list { (vec![1, 2], 0) } else { (vec![], 2) };
            assert_eq!((mirror.items().to_vec(), mirror.level().get()), expected);
            deliverer.join().unwrap();
        });
    }
}

/// A port that says that it has many peers, or else skips each frame with a reply of 8.
struct Odd {
    port: MemoryPort,
    has_many_peers: bool,
}

impl Port for Odd {
    fn quirks(&self) -> Quirks {
        let mut quirks = self.port.quirks();
        quirks.broadcast = self.has_many_peers;
        quirks
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.port.poll_receive(cx)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        if frame.text.contains("[8]") {
            return Err(SendError::Skipped(Fault::too_large(1)));
        }
        self.port.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_close(cx)
    }
}

#[test]
fn calls_need_a_port_with_one_peer() {
    run(async {
        let mut link = Link::new(Odd { port: pair().0, has_many_peers: true });
        let expected = "calls need a port with one peer, and this one has many";
        let error = link.export_with(&Doubler::default(), Doubles).unwrap_err();
        assert_eq!(error.to_string(), expected);
        assert_eq!(link.mirror::<DoublerMirror>().await.unwrap_err().to_string(), expected);
    });
}

#[test]
fn a_reply_that_the_port_skips_becomes_a_refusal() {
    run(async {
        let (doubler, (port, far)) = (Doubler::default(), pair());
        let (mut owner, mut client) =
            (Link::new(Odd { port, has_many_peers: false }), Link::new(far));
        owner.export_with(&doubler, Doubles).unwrap();
        owner.on_fault(|_| {});
        spawn_local(owner.run());
        let mirror: DoublerMirror = client.mirror().await.unwrap();
        spawn_local(client.run());
        assert_eq!(
            mirror.call().double(4).await.unwrap_err().to_string(),
            "the peer could not answer: skipped a frame of more than 1 bytes"
        );
        assert_eq!(mirror.call().double(5).await.unwrap(), 10);
    });
}
