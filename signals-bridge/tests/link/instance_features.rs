//! Calls, lists, batches, `latest` states, matching and reconnection, on instances.

use std::{
    cell::{Cell, RefCell},
    future::pending,
    rc::Rc,
    time::Duration,
};

use signals_bridge::{
    Error, Instances, Limits, Link, Matching,
    port::{self, Redial},
};
use signals_runtime::{State, StateVec, batch, signals};
use tokio::task::{AbortHandle, spawn_local};

use crate::{
    instances::{by_hand, pair},
    support::{Faults, is_pending, limits, run, until},
};

#[signals(remote, on_note(&str), count: usize = |output| output.len())]
#[derive(Default)]
struct Task {
    #[signals(state)]
    output: StateVec<u32>,
    #[signals(state, latest)]
    load: State<u32>,
}

#[signals(remote, call spawn(u32) -> String, call hang())]
#[derive(Default)]
struct Pool {
    #[signals(state)]
    names: StateVec<String>,
}

struct Spawner {
    pool: std::rc::Weak<Pool>,
    instances: Instances,
    tasks: RefCell<Vec<Task>>,
    hanging: Rc<()>,
}

impl PoolCalls for Spawner {
    async fn spawn(&self, first: u32) -> String {
        let (task, name) = (Task::default(), format!("task/{first}"));
        task.output.push(first);
        self.instances.export_as(&name, &task).unwrap();
        self.tasks.borrow_mut().push(task);
        self.pool.upgrade().unwrap().names.push(name.clone());
        name
    }

    async fn hang(&self) {
        let _held = self.hanging.clone();
        pending().await
    }
}

#[test]
fn an_instance_answers_calls_exports_from_an_answer_and_frees_its_answerer() {
    run(async {
        let (pair, hanging) = (pair(Limits::default()), Rc::new(()));
        let pools = ["a", "b"].map(|name| {
            let (pool, instances) = (Rc::new(Pool::default()), pair.server.clone());
            let (tasks, hanging) = (RefCell::default(), hanging.clone());
            let spawner = Spawner { pool: Rc::downgrade(&pool), instances, tasks, hanging };
            pair.server.export_as_with(name, &*pool, spawner).unwrap();
            pool
        });
        let mirror: PoolMirror = pair.client.mirror("b").await.unwrap();
        let name = mirror.call().spawn(7).await.unwrap();
        assert_eq!(mirror.names().to_vec(), ["task/7"]);
        assert!(pools[0].names.is_empty());
        let task: TaskMirror = pair.client.mirror(name).await.unwrap();
        assert_eq!(task.output().to_vec(), [7]);

        let call = mirror.call().hang();
        until(|| Rc::strong_count(&hanging) == 4).await;
        drop(call);
        until(|| Rc::strong_count(&hanging) == 3).await;

        drop(pools);
        let late = mirror.call().spawn(8).await.unwrap_err();
        assert!(late.to_string().contains("there is no such instance"), "{late}");
        until(|| Rc::strong_count(&hanging) == 1).await;
    });
}

#[test]
fn a_list_travels_as_splices_only_to_a_mirror_that_asks_for_them() {
    run(async {
        let (instances, mut peer) = by_hand(Limits::default()).await;
        let task = Task::default();
        instances.export_as("a", &task).unwrap();
        task.output.extend([1, 2]);
        for (splices, change) in [
            (r#","splices":["output"]"#, r#""splice":[2,0],"args":[[3]]"#),
            ("", r#""args":[[1,2,3,3]]"#),
        ] {
            let open = format!(r#"{{"signal":"sigopen","args":["a"],"request":1{splices}}}"#);
            peer.wire.send(&open).await;
            for _ in 0..4 {
                peer.wire.next().await;
            }
            task.output.push(3);
            let frame = format!(r#"{{"signal":"output",{change},"instance":"a","more":true}}"#);
            assert_eq!(peer.wire.next().await, frame);
            assert!(peer.wire.next().await.starts_with(r#"{"signal":"count""#));
        }
    });
}

#[test]
fn a_splice_that_does_not_fit_makes_the_mirror_ask_again() {
    run(async {
        let (instances, mut peer) = by_hand(Limits::default()).await;
        let answer = |id, items| {
            let value = |name, value| {
                format!(r#"{{"signal":"{name}","args":[{value}],"current":true,"instance":"a"}}"#)
            };
            let offer = r#""args":["on_note","count","output","load"]"#;
            let offer = format!(r#"{{"link":"reply","request":{id},{offer}}}"#);
            [offer, value("output", items), value("count", "1"), value("load", "0")].join("\n")
        };
        let open = |id| {
            format!(r#"{{"signal":"sigopen","args":["a"],"request":{id},"splices":["output"]}}"#)
        };
        let (mirror, ()) = tokio::join!(instances.mirror::<TaskMirror>("a"), async {
            assert_eq!(peer.wire.next().await, open(1));
            peer.wire.send(&answer(1, "[1]")).await;
        });
        let mirror = mirror.unwrap();
        peer.wire.send(r#"{"signal":"output","splice":[5,1],"args":[[]],"instance":"a"}"#).await;
        assert!(peer.faults.next().await.contains("the list has 1 items"));
        assert_eq!(peer.wire.next().await, open(2));
        peer.wire.send(&answer(2, "[9]")).await;
        until(|| mirror.output().to_vec() == [9]).await;
    });
}

#[test]
fn a_batch_is_one_change_also_while_it_waits_for_the_mirror() {
    run(async {
        let (pair, task) = (pair(Limits::default()), Task::default());
        pair.server.export_as("a", &task).unwrap();
        let step = |n| {
            batch(|| {
                task.output.extend([n, n]);
                task.load.set(n);
            });
        };
        let mut asking = std::pin::pin!(pair.client.mirror::<TaskMirror>("a"));
        assert!(is_pending(&mut asking).await);
        pair.settle().await;
        step(1);
        pair.settle().await;

        let (mirror, seen) = (asking.await.unwrap(), Rc::new(RefCell::new(Vec::new())));
        let (far, noted) = (mirror.clone(), seen.clone());
        mirror.output().connect(move |_, _, _| {
            noted.borrow_mut().push((far.count().get(), far.load().get()));
        });
        step(2);
        pair.settle().await;
        assert_eq!(*seen.borrow(), [(2, 1), (4, 2)]);
        assert_eq!(pair.faults.take(), [""; 0]);
    });
}

#[test]
fn a_latest_state_of_each_instance_skips_values_and_never_overflows() {
    run(async {
        let pair = pair(limits(|limits| limits.max_queued_bytes = 10_000));
        let tasks = [Task::default(), Task::default()];
        let mut mirrors = Vec::new();
        for (name, task) in ["a", "b"].into_iter().zip(&tasks) {
            pair.server.export_as(name, task).unwrap();
            mirrors.push(pair.client.mirror::<TaskMirror>(name).await.unwrap());
        }
        for load in 1..=2000 {
            tasks[0].load.set(load);
            tasks[1].load.set(load + 1);
        }
        pair.settle().await;
        assert_eq!((mirrors[0].load().get(), mirrors[1].load().get()), (2000, 2001));
    });
}

#[signals(remote, optional on_note(&str), optional call retry())]
struct NewerTask {
    #[signals(state)]
    load: State<u64>,
    #[signals(state, optional)]
    paused: State<bool>,
}

#[test]
fn either_side_can_choose_compatible_matching_and_optional_entries_may_be_missing() {
    use Matching::{Compatible, Exact};
    run(async {
        for (at_server, at_client) in [(Exact, Exact), (Compatible, Exact), (Exact, Compatible)] {
            let ((near, far), task) = (port::pair(), Task::default());
            let (mut server, mut client) = (Link::new(near), Link::new(far));
            server.set_matching(at_server);
            client.set_matching(at_client);
            task.load.set(3);
            server.instances().export_as("a", &task).unwrap();
            let instances = client.instances();
            spawn_local(server.run());
            spawn_local(client.run());
            let mirror = instances.mirror::<NewerTaskMirror>("a").await;
            assert_eq!(mirror.is_ok(), at_server != at_client, "{mirror:?}");
            if let Ok(mirror) = mirror {
                assert_eq!((mirror.load().get(), mirror.paused().get()), (3, false));
                assert!(matches!(mirror.call().retry().await, Err(Error::Unanswered(_))));
            }
        }
    });
}

/// A client whose every connection is to a new link, which `serve` sets up.
pub fn redialling(
    serve: impl Fn(&mut Link<port::MemoryPort>) + 'static,
) -> (Link<impl port::Port>, Rc<Cell<Option<AbortHandle>>>) {
    let running = Rc::new(Cell::new(None));
    let newest = running.clone();
    let redial = Redial::new(move || {
        let (near, far) = port::pair();
        let mut server = Link::new(far);
        serve(&mut server);
        newest.set(Some(spawn_local(server.run()).abort_handle()));
        async { Ok(near) }
    });
    let pause = Duration::from_millis(1);
    (Link::new(redial.backoff(pause, pause)), running)
}

#[test]
fn after_a_reconnect_mirrors_catch_up_and_one_that_the_owner_has_lost_ends() {
    run(async {
        let tasks = Rc::new(RefCell::new(Vec::from(["a", "c", "b"].map(|n| (n, Task::default())))));
        let served = tasks.clone();
        let (mut link, server) = redialling(move |link| {
            for (name, task) in &*served.borrow() {
                link.instances().export_as(name, task).unwrap();
            }
        });
        let (instances, faults) = (link.instances(), Faults::default());
        link.on_fault(faults.handler());
        spawn_local(link.run());
        let kept: TaskMirror = instances.mirror("a").await.unwrap();
        let lost: TaskMirror = instances.mirror("b").await.unwrap();
        lost.on_note().connect(|_| {});
        let (splices, notes) = (kept.output().record(), kept.on_note().record());
        tasks.borrow()[0].1.output.push(1);
        until(|| kept.count().get() == 1).await;

        server.take().unwrap().abort();
        tokio::task::yield_now().await;
        tasks.borrow_mut().pop();
        tasks.borrow()[0].1.output.push(2);
        instances.mirror::<TaskMirror>("c").await.unwrap();
        until(|| kept.count().get() == 2 && !lost.on_note().has_listeners()).await;
        assert_eq!(splices.take(), [(0, vec![], vec![1]), (1, vec![], vec![2])]);
        tasks.borrow()[0].1.emit().on_note("again");
        until(|| !notes.take().is_empty()).await;
        assert!(matches!(instances.mirror::<TaskMirror>("b").await, Err(Error::Unanswered(_))));
        assert_eq!(faults.take(), ["lost some frames on the way"]);
    });
}

#[test]
fn a_refused_client_does_not_dial_again() {
    run(async {
        let dials = Rc::new(Cell::new(0));
        let counted = dials.clone();
        let (link, _server) = redialling(move |link| {
            counted.set(counted.get() + 1);
            link.handle().refuse("expired");
        });
        let instances = link.instances();
        let (outcome, mirror) = tokio::join!(link.run(), instances.mirror::<TaskMirror>("a"));
        assert!(matches!(outcome, Err(Error::RefusedByPeer(_))));
        assert!(matches!(mirror, Err(Error::RefusedByPeer(_))));
        assert_eq!(dials.get(), 1);
    });
}

#[test]
fn no_field_takes_a_frame_over_the_size_limit() {
    #[signals(remote, said(&str), asked(&str) -> bool)]
    #[derive(Default)]
    struct Texts {
        #[signals(state)]
        text: State<String>,
        #[signals(state)]
        lines: StateVec<String>,
    }
    const LIMIT: usize = 200;
    run(async {
        let (instances, mut peer) = by_hand(limits(|limits| limits.max_frame_bytes = LIMIT)).await;
        let texts = Texts::default();
        instances.export_as("a", &texts).unwrap();
        let (link, mut longest) = (instances.handle("a").unwrap(), 0);
        for length in 100..LIMIT {
            peer.wire.send(r#"{"signal":"sigopen","args":["a"],"request":1}"#).await;
            let mut frames = vec![peer.wire.next().await];
            let text = "x".repeat(length);
            texts.emit().said(&text);
            drop(texts.ask(&link).asked(&text));
            texts.text.set(text.clone());
            texts.lines.replace(vec![text]);
            texts.emit().said("end");
            while !frames.last().unwrap().contains(r#"["end"]"#) {
                frames.push(peer.wire.next().await);
            }
            longest = frames.iter().map(String::len).fold(longest, usize::max);
        }
        assert_eq!(longest, LIMIT);
        assert!(peer.faults.take().iter().any(|fault| fault.contains("`max_frame_bytes` is 200")));
    });
}
