//! Computed entries and lists, which travel as states.

use signals_bridge::Limits;
use signals_runtime::{State, StateVec, VecSignal, batch, signals, sync};

use crate::{exporting, joined, mirroring, support::run};

#[signals(
    remote, changed = "on_changed", assign,
    gross: u32 = |net, tax| net + tax,
    pub(self) tax: u32 = |net| net / 5,
)]
#[derive(Default)]
pub struct Bill {
    #[signals(state)]
    net: State<u32>,
}

fn bill(net: u32) -> Bill {
    Bill { net: State::new(net), ..Bill::default() }
}

#[test]
fn a_mirror_follows_a_computed_entry_until_its_struct_is_dropped() {
    run(async {
        let mut owner = bill(100);
        let (mirror, link) = joined::<BillMirror>(&owner).await.unwrap();
        let changes = (**mirror.gross()).record();
        owner.net.set(200);
        owner.net.set(200);
        owner.assign(bill(10));
        drop(owner);
        link.closed().await.unwrap();
        assert_eq!(changes.take(), [(240, 120), (12, 240)]);
    });
}

#[test]
fn a_computed_entry_is_announced_as_a_state_unless_it_is_private() {
    run(async {
        let owner = bill(100);
        let mut peer = exporting(&owner, Limits::default());
        let init = peer.wire.next().await;
        assert!(init.contains(r#""args":["net","gross"]"#), "{init}");
        assert!(init.contains(r#""shapes":["state u32","state u32"]"#), "{init}");
    });
}

#[signals(remote, count: usize = |jobs| jobs.len())]
#[derive(Default)]
struct Queue {
    #[signals(state)]
    jobs: StateVec<u64>,
}

#[test]
fn a_mirror_has_a_list_with_its_splices() {
    run(async {
        let queue = Queue::default();
        queue.jobs.push(1);
        let (mirror, link) = joined::<QueueMirror>(&queue).await.unwrap();
        let jobs: &VecSignal<u64> = mirror.jobs();
        let (splices, counts) = (jobs.record(), mirror.count().record());
        queue.jobs.push(2);
        queue.jobs.clear();
        drop(queue);
        link.closed().await.unwrap();
        assert_eq!(splices.take(), [(1, vec![], vec![2]), (0, vec![1, 2], vec![])]);
        assert_eq!(counts.take(), [2, 0]);
        assert_eq!(jobs.next().await, None);
    });
}

#[test]
fn a_list_is_a_state_of_a_vec_to_its_peer() {
    #[signals(remote)]
    struct Plain {
        #[signals(state)]
        jobs: State<Vec<u64>>,
        #[signals(state)]
        count: State<usize>,
    }

    run(async {
        let queue = Queue::default();
        let (mirror, link) = joined::<PlainMirror>(&queue).await.unwrap();
        batch(|| {
            queue.jobs.extend([1, 2, 3]);
            queue.jobs.remove(0);
        });
        drop(queue);
        link.closed().await.unwrap();
        assert_eq!((mirror.jobs().get(), mirror.count().get()), (vec![2, 3], 2));

        let plain = Plain { jobs: State::new(vec![4]), count: State::new(1) };
        let (mirror, _) = joined::<QueueMirror>(&plain).await.unwrap();
        assert_eq!(mirror.jobs().to_vec(), [4]);
    });
}

#[test]
fn a_value_that_is_no_list_is_a_fault_and_changes_nothing() {
    run(async {
        let init = r#"{"signal":"siginit","args":["jobs","count"]}
            {"signal":"jobs","args":[[1]]}
            {"signal":"count","args":[1]}"#;
        let (mirror, mut peer) = mirroring::<QueueMirror>(init, Limits::default()).await;
        peer.wire.send(r#"{"signal":"jobs","args":[[2,"three"]]}"#).await;
        let (_, faults) = peer.finish().await;
        assert!(matches!(&faults[..], [fault] if fault.contains("jobs")), "{faults:?}");
        assert_eq!(mirror.jobs().to_vec(), [1]);
    });
}

#[test]
fn a_generic_sync_struct_sends_its_list_and_entries() {
    #[signals(sync, remote, last: Option<T> = |rows| rows.last().cloned())]
    #[derive(Default)]
    struct Table<T: Clone> {
        #[signals(state)]
        rows: sync::StateVec<T>,
    }

    run(async {
        let table = Table::<String>::default();
        let (mirror, link) = joined::<TableMirror<String>>(&table).await.unwrap();
        std::thread::scope(|scope| drop(scope.spawn(|| table.rows.push("a".into()))));
        drop(table);
        link.closed().await.unwrap();
        assert_eq!(mirror.rows().to_vec(), ["a"]);
        assert_eq!(mirror.last().get().as_deref(), Some("a"));
    });
}
