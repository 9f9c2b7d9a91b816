//! A program, run on the library.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard};

use signals_runtime::batch;

use super::flavour::{Computed, Connection, State, StateReader, WeakState, computed};
use super::oracle::Oracle;
use super::program::{Formula, NODES, STATES, Step};
use crate::support::{Shelf, fail};

#[derive(Clone)]
struct Judge(Arc<Mutex<Oracle>>);

impl Judge {
    fn lock(&self) -> MutexGuard<'_, Oracle> {
        self.0.lock().unwrap()
    }

    /// The body of every function.
    fn run(&self, node: usize, formula: Formula, read: &dyn Fn(usize) -> u32) -> u32 {
        self.lock().begin_run(node);
        let mut reads = Vec::new();
        let result = formula.apply(&mut |input| {
            reads.push((input, read(input)));
            reads.last().map(|(_, value)| *value)
        });
        self.lock().end_run(node, &reads, result);
        if result.is_none() {
            fail("three");
        }
        result.unwrap()
    }

    fn make(&self, formula: Formula, nodes: &[StateReader<u32>]) -> Computed<u32> {
        let (judge, node) = (self.clone(), nodes.len());
        self.lock().reading = Some(node);
        let value = match formula {
            Formula::Half(a) | Formula::FailsOnThree(a) => {
                nodes[a].map(move |a| judge.run(node, formula, &|_| *a))
            }
            Formula::Sum(a, b) => computed((&nodes[a], &nodes[b]), move |first, second| {
                judge.run(node, formula, &|input| if input == a { *first } else { *second })
            }),
            Formula::Switch(..) => {
                let nodes = nodes.to_vec();
                Computed::tracking(move |watch| {
                    judge.run(node, formula, &|input| watch.get(&nodes[input]))
                })
            }
        };
        self.lock().reading = None;
        value
    }
}

struct Graph {
    judge: Judge,
    states: [Option<State<u32>>; STATES],
    setters: [WeakState<u32>; STATES],
    nodes: Vec<Option<StateReader<u32>>>,
    connections: [Connection; NODES],
}

impl Graph {
    fn new(judge: Judge, formulas: &[Formula]) -> Self {
        let states = [0; STATES].map(State::new);
        let mut nodes: Vec<_> = states.iter().map(|state| state.reader()).collect();
        for formula in formulas {
            nodes.push(judge.make(*formula, &nodes).reader());
        }
        Self {
            judge,
            setters: states.each_ref().map(State::downgrade),
            states: states.map(Some),
            nodes: nodes.into_iter().map(Some).collect(),
            connections: Default::default(),
        }
    }

    /// Runs something that counts as a read, and so panics just if the value fails.
    fn read<R>(&self, node: usize, read: impl FnOnce(&StateReader<u32>) -> R) -> Option<R> {
        let reader = self.nodes[node].as_ref()?;
        self.judge.lock().reading = Some(node);
        let result = catch_unwind(AssertUnwindSafe(|| read(reader))).ok();
        let mut oracle = self.judge.lock();
        (oracle.reading, oracle.has_failed) = (None, false);
        let should_return = oracle.evaluate(node).0.is_some();
        oracle.require(result.is_some() == should_return, node, "failed, or should have");
        result
    }

    fn connect(&mut self, node: usize, set: Option<(usize, u32)>) {
        let (judge, pending) = (self.judge.clone(), Shelf::new());
        if let Some((state, value)) = set {
            pending.put((state, value, self.setters[state].clone()));
        }
        let listener = move |new: &u32, old: &u32| {
            judge.lock().call(node, *new, *old);
            if let Some((state, value, setter)) = pending.take() {
                judge.lock().set(state, value, false);
                setter.set(value);
            }
        };
        let connect = |reader: &StateReader<u32>| {
            let connection = reader.connect(listener);
            if !connection.is_connected() {
                // A value that has closed refuses the listener without a read.
                reader.get();
            }
            connection
        };
        if let Some(connection) = self.read(node, connect) {
            self.connections[node] = connection;
            let mut oracle = self.judge.lock();
            oracle.delivered[node] = oracle.evaluate(node).0;
            oracle.excused &= !(1 << node);
        }
    }

    fn apply(&mut self, step: &Step) {
        match *step {
            Step::Set(state, value) => {
                self.judge.lock().set(state, value, false);
                self.setters[state].set(value);
            }
            Step::SetSilently(state, value) => {
                self.judge.lock().set(state, value, true);
                self.setters[state].set_silently(value);
            }
            Step::Read(node) => {
                if let Some(value) = self.read(node, |reader| reader.get()) {
                    let mut oracle = self.judge.lock();
                    let is_fresh = oracle.evaluate(node).0 == Some(value);
                    oracle.require(is_fresh, node, "was read as outdated");
                }
            }
            Step::Connect(node, set) if !self.connections[node].is_connected() => {
                self.connect(node, set);
            }
            Step::Connect(..) => {}
            Step::Disconnect(node) => {
                self.connections[node].disconnect();
                self.judge.lock().delivered[node] = None;
            }
            Step::Drop(node) => {
                self.judge.lock().dropped |= 1 << node;
                self.nodes[node] = None;
                drop(self.states.get_mut(node).and_then(Option::take));
            }
            Step::Batch(ref steps) => batch(|| steps.iter().for_each(|step| self.apply(step))),
        }
    }

    fn step(&mut self, step: &Step) {
        let dropped = self.judge.lock().dropped;
        let has_panicked = catch_unwind(AssertUnwindSafe(|| self.apply(step))).is_err();
        let mut oracle = self.judge.lock();
        let has_failed = std::mem::take(&mut oracle.has_failed);
        let may_tell = matches!(step, Step::Set(..) | Step::Batch(_));
        // A function may run to find out whether its value has ended, and that panic is nobody's.
        let may_swallow = oracle.dropped != dropped || oracle.excused != 0;
        assert!(has_panicked == has_failed || (has_failed && may_swallow), "{step:?}");
        assert!(may_tell || (!has_panicked && oracle.called == 0), "{step:?}");
        oracle.called = 0;
        for node in STATES..NODES {
            if oracle.delivered[node].is_some() {
                let is_connected = self.connections[node].is_connected();
                oracle.settle(node, is_connected);
                oracle.delivered[node].take_if(|_| !is_connected);
            }
        }
        assert!(oracle.faults.is_empty(), "{step:?}: {:?}", oracle.faults);
    }
}

pub fn check(formulas: &[Formula], steps: &[Step]) {
    let mut oracle = Oracle::default();
    oracle.formulas = formulas.to_vec();
    let judge = Judge(Arc::new(Mutex::new(oracle)));
    let mut graph = Graph::new(judge.clone(), formulas);
    steps.iter().for_each(|step| graph.step(step));
    drop(graph);
    assert_eq!(Arc::strong_count(&judge.0), 1, "a function or a listener was leaked");
}
