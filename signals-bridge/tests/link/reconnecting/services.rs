//! Calls and instances, with a server of ours at the other end of each connection.

use std::{cell::RefCell, future::pending, rc::Rc};

use signals_bridge::{
    Error, Link, LinkHandle, Port, Status,
    port::{Redial, pair},
};
use signals_runtime::{State, StateVec, signals};
use tokio::task::{JoinHandle, spawn_local};

use super::{GAP, QUICK};
use crate::support::{Faults, is_pending, run, until};

#[signals(remote, call add(number: u32) -> u32)]
#[derive(Default)]
struct Queue {}

#[signals(remote, printed(u32))]
#[derive(Default)]
struct Job {
    #[signals(state)]
    done: State<u32>,
    #[signals(state)]
    left: State<u32>,
    #[signals(state)]
    output: StateVec<u32>,
}

/// A job's mirror that no longer matches its owner.
#[signals(remote, renamed())]
#[derive(Default)]
struct Upgraded {}

#[derive(Default)]
struct Server {
    queue: Queue,
    jobs: RefCell<Vec<(&'static str, Rc<Job>)>>,
    upgraded: RefCell<Option<(&'static str, Upgraded)>>,
    added: RefCell<Vec<u32>>,
    is_down: State<bool>,
    link: RefCell<Option<(LinkHandle, Task)>>,
}

type Task = JoinHandle<Result<(), Error>>;

struct Client(Rc<Server>);

impl QueueCalls for Client {
    /// Zero is never answered.
    async fn add(&self, number: u32) -> u32 {
        self.0.added.borrow_mut().push(number);
        if number == 0 { pending().await } else { number }
    }
}

impl Server {
    fn with_jobs<const N: usize>(names: [&'static str; N]) -> (Rc<Self>, [Rc<Job>; N]) {
        let (server, jobs) = (Rc::new(Self::default()), names.map(|_| Rc::default()));
        server.jobs.borrow_mut().extend(names.into_iter().zip(jobs.clone()));
        (server, jobs)
    }

    fn client(self: &Rc<Self>) -> (Link<impl Port + use<>>, Faults) {
        let server = self.clone();
        let port = Redial::new(async move || {
            if server.is_down.get() {
                return Err(Error::port("the server is down"));
            }
            let (near, far) = pair();
            let mut link = Link::new(far);
            link.export_with(&server.queue, Client(server.clone()))?;
            for (name, job) in &*server.jobs.borrow() {
                link.instances().export_as(name, &**job)?;
            }
            if let Some((name, upgraded)) = &*server.upgraded.borrow() {
                link.instances().export_as(name, upgraded)?;
            }
            server.link.replace(Some((link.handle(), spawn_local(link.run()))));
            Ok(near)
        });
        let (mut link, faults) = (Link::new(port.backoff(QUICK, QUICK)), Faults::default());
        link.on_fault(faults.handler());
        (link, faults)
    }

    async fn kill(&self) {
        self.is_down.set(true);
        let (_, task) = self.link.take().unwrap();
        task.abort();
        assert!(task.await.is_err());
    }
}

#[test]
fn a_call_runs_once_and_one_made_in_an_outage_waits() {
    run(async {
        let (server, []) = Server::with_jobs([]);
        let (mut link, _faults) = server.client();
        let queue: QueueMirror = link.mirror().await.unwrap();
        spawn_local(link.run());
        let unanswered = queue.call().add(0);
        until(|| !server.added.borrow().is_empty()).await;
        server.kill().await;
        assert!(matches!(unanswered.await, Err(Error::Interrupted(_))));

        drop(queue.call().add(1));
        let mut waiting = queue.call().add(2);
        assert!(is_pending(&mut waiting).await);
        server.is_down.set(false);
        assert_eq!(waiting.await.unwrap(), 2);
        assert_eq!(*server.added.borrow(), [0, 2]);
    });
}

#[test]
fn a_refusal_ends_the_link() {
    run(async {
        let (server, []) = Server::with_jobs([]);
        let (mut link, _faults) = server.client();
        link.mirror::<QueueMirror>().await.unwrap();
        server.link.take().unwrap().0.refuse("the token has expired");
        let error = link.run().await.unwrap_err();
        assert!(
            matches!(&error, Error::RefusedByPeer(why) if why == "the token has expired"),
            "{error}"
        );
    });
}

#[test]
fn instances_catch_up_unless_they_are_gone_changed_or_released() {
    run(async {
        let names = ["kept", "gone", "changed", "released"];
        let (server, [kept, ..]) = Server::with_jobs(names);
        kept.output.extend([1, 2]);
        let (link, faults) = server.client();
        let (instances, status) = (link.instances(), link.status());
        spawn_local(link.run());
        let mut mirrors = Vec::new();
        for name in names {
            mirrors.push(instances.mirror::<JobMirror>(name).await.unwrap());
        }
        let job = mirrors.remove(0);
        let ends = Vec::from_iter(mirrors.iter().map(|job| job.printed().next()));
        let sums = signals_runtime::computed((job.done(), job.left()), |done, left| done + left);
        let (sums, splices) = (sums.record(), job.output().record());

        server.kill().await;
        until(|| status.get() != Status::Connected).await;
        assert!(instances.release("released"));
        server.jobs.borrow_mut().retain(|(name, _)| ["kept", "released"].contains(name));
        server.upgraded.replace(Some(("changed", Upgraded::default())));
        kept.done.set(10);
        kept.left.set(5);
        server.is_down.set(false);
        for end in ends {
            assert_eq!(end.await, None);
        }
        until(|| job.done().get() == 10).await;
        assert_eq!((sums.take(), splices.take()), (vec![15], vec![]));
        let faults = faults.take();
        assert!(matches!(&faults[..], [gap, other] if gap == GAP && other.contains("`printed`")));

        let printed = job.printed().next();
        kept.output.push(3);
        kept.emit().printed(7);
        assert_eq!((printed.await, job.output().to_vec()), (Some(7), vec![1, 2, 3]));
        assert!(matches!(instances.mirror::<JobMirror>("gone").await, Err(Error::Unanswered(_))));
        instances.mirror::<JobMirror>("released").await.unwrap();
    });
}

#[test]
fn an_instance_that_is_asked_for_in_an_outage_comes_after_it() {
    run(async {
        let (server, [job]) = Server::with_jobs(["job"]);
        job.done.set(4);
        server.is_down.set(true);
        let (link, _faults) = server.client();
        let (instances, status) = (link.instances(), link.status());
        spawn_local(link.run());
        let start = async {
            until(|| matches!(status.get(), Status::Reconnecting { attempt: 3.., .. })).await;
            server.is_down.set(false);
        };
        let (mirror, ()) = tokio::join!(instances.mirror::<JobMirror>("job"), start);
        assert_eq!(mirror.unwrap().done().get(), 4);
    });
}

#[test]
fn a_new_peer_gets_our_instances_only_when_it_asks() {
    run(async {
        let (sender, mut peers) = tokio::sync::mpsc::unbounded_channel();
        let port = Redial::new(async move || {
            let (near, far) = pair();
            sender.send(far).unwrap();
            Ok(near)
        });
        let (job, mut link) = (Job::default(), Link::new(port.backoff(QUICK, QUICK)));
        link.on_fault(|_| {});
        link.instances().export_as("job", &job).unwrap();
        spawn_local(link.run());
        for round in 1..=3 {
            let (mut peer, faults) = (Link::new(peers.recv().await.unwrap()), Faults::default());
            job.done.set(round);
            job.emit().printed(0);
            peer.on_fault(faults.handler());
            let (instances, task) = (peer.instances(), spawn_local(peer.run()));
            let mirror: JobMirror = instances.mirror("job").await.unwrap();
            let printed = mirror.printed().next();
            job.emit().printed(round);
            assert_eq!((printed.await, mirror.done().get()), (Some(round), round));
            assert_eq!(faults.take(), [""; 0]);
            task.abort();
        }
    });
}
