//! Seeded runs in which instances change, come, go and are called, while the connection is cut.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

use fastrand::Rng;
use signals_bridge::{Fault, Instances};
use signals_runtime::{State, StateVec, batch, signals};
use tokio::task::{JoinHandle, spawn_local, yield_now};

use crate::{
    instance_features::redialling,
    support::{run, until},
};

const NAMES: [&str; 3] = ["a", "b", "c"];

#[signals(
    remote, on_marked(u32), call mark(u32),
    count: usize = |items| items.len(),
    area: u32 = |width, height| width * height,
)]
#[derive(Default)]
struct Shelf {
    #[signals(state)]
    items: StateVec<u32>,
    #[signals(state, latest)]
    width: State<u32>,
    #[signals(state, latest)]
    height: State<u32>,
}

#[derive(Default)]
struct World {
    shelves: RefCell<BTreeMap<&'static str, Rc<Shelf>>>,
    /// Those of the server's newest link.
    exports: RefCell<Option<Instances>>,
    /// The newest mirror of each name, which may have ended.
    mirrors: RefCell<BTreeMap<&'static str, Rc<Watched>>>,
    /// The argument of each call that ran.
    marks: Rc<RefCell<Vec<u32>>>,
    /// What went wrong in a listener or a task, where a panic would not fail the test.
    wrongs: RefCell<Vec<String>>,
}

struct Watched {
    mirror: ShelfMirror,
    /// The list as its splices give it.
    replayed: RefCell<Vec<u32>>,
    heard: RefCell<Vec<u32>>,
}

struct Marker(std::rc::Weak<Shelf>, Rc<RefCell<Vec<u32>>>);

impl ShelfCalls for Marker {
    async fn mark(&self, number: u32) {
        self.1.borrow_mut().push(number);
        self.0.upgrade().unwrap().emit().on_marked(number);
    }
}

impl World {
    fn export(&self, name: &str, shelf: &Rc<Shelf>) {
        if let Some(exports) = &*self.exports.borrow() {
            // It fails if that link has ended, and then the next one exports it.
            let marker = Marker(Rc::downgrade(shelf), self.marks.clone());
            _ = exports.export_as_with(name, &**shelf, marker);
        }
    }

    /// Changes, drops or replaces one shelf.
    fn change(&self, rng: &mut Rng) {
        let (name, value) = (NAMES[rng.usize(..NAMES.len())], rng.u32(..9));
        let shelf = self.shelves.borrow().get(name).cloned();
        match (shelf, rng.u8(..16)) {
            (Some(shelf), 0..4) => shelf.width.set(value),
            (Some(shelf), 4..8) => shelf.height.set(value),
            (Some(shelf), 8..14) => {
                let start = rng.usize(..=shelf.items.len());
                let range = start..rng.usize(start..=shelf.items.len());
                shelf.items.splice(range, vec![value; rng.usize(..4)]);
            }
            (old, choice) => {
                drop((old, self.shelves.borrow_mut().remove(name)));
                if choice != 15 {
                    let shelf = Rc::default();
                    self.export(name, &shelf);
                    self.shelves.borrow_mut().insert(name, shelf);
                }
            }
        }
    }

    fn watch(self: &Rc<Self>, name: &'static str, mirror: &ShelfMirror) {
        let (replayed, heard) = (RefCell::new(mirror.items().to_vec()), RefCell::default());
        let watched = Rc::new(Watched { mirror: mirror.clone(), replayed, heard });
        mirror.on_marked().connect_weak(&watched, |it, number| it.heard.borrow_mut().push(*number));
        let world = Rc::downgrade(self);
        mirror.items().connect_weak(&watched, move |it, at, removed, added| {
            it.replayed.borrow_mut().splice(*at..at + removed.len(), added.to_vec());
            if it.mirror.items().len() != it.mirror.count().get() {
                world.upgrade().unwrap().wrongs.borrow_mut().push("a count is torn".into());
            }
        });
        for state in [mirror.width(), mirror.height(), mirror.area()] {
            let world = Rc::downgrade(self);
            state.connect_weak(&watched, move |Watched { mirror, .. }, _, _| {
                if mirror.width().get() * mirror.height().get() != mirror.area().get() {
                    world.upgrade().unwrap().wrongs.borrow_mut().push("an area is torn".into());
                }
            });
        }
        self.mirrors.borrow_mut().insert(name, watched);
    }

    /// Calls a mirror, which must have heard the answer's emit by the time of a reply.
    fn call(self: &Rc<Self>, name: &str, number: u32) -> Option<JoinHandle<()>> {
        let (watched, world) = (self.mirrors.borrow().get(name)?.clone(), self.clone());
        let reply = watched.mirror.call().mark(number);
        Some(spawn_local(async move {
            let is_answered = reply.await.is_ok();
            let is_live = watched.mirror.on_marked().has_listeners();
            if is_answered && is_live && !watched.heard.borrow().contains(&number) {
                world.wrongs.borrow_mut().push(format!("the emit of the call {number} is missing"));
            }
        }))
    }
}

/// Gives how many live mirrors it has compared with their owners.
async fn play(seed: u64) -> usize {
    let (mut rng, world) = (Rng::with_seed(seed), Rc::new(World::default()));
    let served = world.clone();
    let (mut link, server) = redialling(move |link| {
        link.on_fault(|_| {});
        served.exports.replace(Some(link.instances()));
        served.shelves.borrow().iter().for_each(|(name, shelf)| served.export(name, shelf));
    });
    let reported = world.clone();
    link.on_fault(move |fault| {
        if !matches!(fault, Fault::Gap { .. }) {
            reported.wrongs.borrow_mut().push(fault.to_string());
        }
    });
    let (client, mut tasks) = (link.instances(), Vec::new());
    spawn_local(link.run());

    for step in 0..200 {
        let name = NAMES[rng.usize(..NAMES.len())];
        match rng.u8(..40) {
            0..12 => world.change(&mut rng),
            12..16 => batch(|| (0..rng.u8(..6)).for_each(|_| world.change(&mut rng))),
            16..22 => {
                let (client, world) = (client.clone(), world.clone());
                tasks.push(spawn_local(async move {
                    _ = client.mirror_with(name, |mirror| world.watch(name, mirror)).await;
                }));
            }
            22 => _ = client.release(name),
            23..27 => tasks.extend(world.call(name, step)),
            27 => server.take().into_iter().for_each(|task| task.abort()),
            28 => tokio::time::sleep(std::time::Duration::from_millis(1)).await,
            _ => yield_now().await,
        }
    }
    until(|| tasks.iter().all(JoinHandle::is_finished)).await;
    // The second answer follows all that the first one's connection began with.
    for _ in 0..2 {
        client.mirror::<ShelfMirror>("nothing").await.unwrap_err();
    }

    let live = Vec::from_iter(NAMES.into_iter().filter(|name| client.release(name)));
    for name in &live {
        let (shelves, mirrors) = (world.shelves.borrow(), world.mirrors.borrow());
        let (shelf, Watched { mirror, replayed, .. }) = (&shelves[name], &*mirrors[name]);
        let got = (mirror.items().to_vec(), mirror.width().get(), mirror.area().get());
        assert_eq!(got, (shelf.items.to_vec(), shelf.width.get(), shelf.area().get()), "{seed}");
        assert_eq!(*replayed.borrow(), got.0, "{seed}");
    }
    let mut marks = world.marks.take();
    marks.sort_unstable();
    assert!(marks.is_sorted_by(|a, b| a < b), "a call ran twice with the seed {seed}");
    assert_eq!(world.wrongs.take(), [""; 0], "{seed}");
    live.len()
}

#[test]
fn mirrors_stay_whole_and_end_equal_to_their_owners() {
    let seeds = std::env::var("SIGNALS_CASES").map_or(100, |cases| cases.parse().unwrap());
    let compared: usize = (0..seeds).map(|seed| run(play(seed))).sum();
    assert!(compared as u64 >= seeds, "only {compared} mirrors lived to the end");
}
