//! Runs a program on real states.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::super::super::Ptr;
use super::super::super::flavour::Connection;
use super::super::{State, StateReader, WeakState, batch};
use super::program::{Event, MAX_SCRIPTS, STATES, Step, Write};
use crate::support::{Log, fail};

struct World {
    owners: Mutex<[Option<State<u32>>; STATES]>,
    writers: [WeakState<u32>; STATES],
    readers: [StateReader<u32>; STATES],
    connections: Mutex<Vec<Connection>>,
    listeners_made: AtomicUsize,
    scripts_run: AtomicUsize,
    trace: Log<Event>,
}

pub fn trace(program: &[Step]) -> Vec<Event> {
    let states = [0; STATES].map(State::new);
    let world = Ptr::new(World {
        writers: states.each_ref().map(State::downgrade),
        readers: states.each_ref().map(|state| state.reader()),
        owners: Mutex::new(states.map(Some)),
        connections: Mutex::default(),
        listeners_made: AtomicUsize::new(0),
        scripts_run: AtomicUsize::new(0),
        trace: Log::new(),
    });
    // Each closure holds the world once.
    let closures_alive = || Ptr::strong_count(&world) - 1;
    for step in program {
        if let Err(panic) = panic::catch_unwind(AssertUnwindSafe(|| world.step(step))) {
            assert_eq!(panic.downcast_ref(), Some(&"scripted"));
            world.trace.push(Event::Panicked);
        }
        world.trace.push(Event::ClosuresAlive(closures_alive()));
    }
    let trace = world.trace.take();
    (0..STATES).for_each(|state| world.step(&Step::Drop(state)));
    assert_eq!(closures_alive(), 0, "a closure outlived its state");
    trace
}

impl World {
    fn step(self: &Ptr<Self>, step: &Step) {
        match *step {
            Step::Write(state, Write::Set, n) => self.writers[state].set(n),
            Step::Write(state, Write::IfChanged, n) => _ = self.writers[state].set_if_changed(n),
            Step::Write(state, Write::Silently, n) => self.writers[state].set_silently(n),
            Step::Write(state, Write::Add, n) => _ = self.writers[state].update(|sum| *sum += n),
            Step::Connect { state, is_immediate, ref script } => {
                self.connect(state, is_immediate, script.clone());
            }
            Step::Disconnect(index) => {
                let all = self.connections.lock().unwrap().clone();
                index.checked_rem(all.len()).inspect(|index| all[*index].disconnect());
            }
            Step::Batch(ref steps) => batch(|| steps.iter().for_each(|step| self.step(step))),
            Step::Panic => fail("scripted"),
            Step::Drop(state) => {
                let _owner = self.owners.lock().unwrap()[state].take();
            }
        }
        let view =
            |state: &StateReader<u32>| (state.get(), state.previous(), state.listener_count());
        self.trace.push(Event::States(self.readers.each_ref().map(view)));
    }

    fn connect(self: &Ptr<Self>, state: usize, is_immediate: bool, script: Vec<Step>) {
        let (world, listener) = (self.clone(), self.listeners_made.fetch_add(1, Ordering::Relaxed));
        let listen = self.readers[state].listen();
        let listen = if is_immediate { listen.immediately() } else { listen };
        let connection = listen.connect(move |&new, &old| {
            world.trace.push(Event::Called { listener, new, old });
            if world.scripts_run.fetch_add(1, Ordering::Relaxed) < MAX_SCRIPTS {
                script.iter().for_each(|step| world.step(step));
            }
        });
        self.connections.lock().unwrap().push(connection.unwrap());
    }
}
