//! Random programs run on an inbox and on a plain queue of calls, which must agree at each step.
//!
//! A program is a flat list. A call that runs takes the next steps as its body, up to a `Return`.

use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::{mem, vec};

use proptest::collection;
use proptest::prelude::*;

use super::flavour::{Connection, Inbox, State};
use super::wakes_of;
use crate::support::{Task, seeded};

#[derive(Clone, Copy, Debug)]
enum Step {
    Emit(usize),
    Post,
    Disconnect(usize),
    /// Drops the owner of this source, and connects a new one.
    Renew(usize),
    Drain,
    DrainAndCatch,
    Return,
    Panic,
    Len,
    Poll(usize),
    SetHook,
}

fn steps() -> impl Strategy<Value = Step> {
    (0..26, 0..SOURCES).prop_map(|(kind, index)| match kind {
        0..8 => Step::Emit(index),
        8 => Step::Post,
        9..11 => Step::Disconnect(index),
        11..13 => Step::Renew(index),
        13 => Step::Drain,
        14..16 => Step::DrainAndCatch,
        16..19 => Step::Return,
        19..21 => Step::Panic,
        21 => Step::Len,
        22..25 => Step::Poll(index % 2),
        _ => Step::SetHook,
    })
}

/// The first source's listener gets every call, and the others' their latest.
const SOURCES: usize = 3;

struct Planned;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Call {
    /// It is `None` for a post.
    listener: Option<u32>,
    /// Values rise with each step, so this is also the call's place in the order.
    new: u32,
    old: u32,
}

struct Source {
    state: State<u32>,
    connection: Connection,
    listener: u32,
}

struct Waiter {
    future: Pin<Box<dyn Future<Output = ()>>>,
    task: Arc<Task>,
}

struct World {
    program: vec::IntoIter<Step>,
    inbox: Inbox<World>,
    sources: Vec<Source>,
    /// Those whose last poll was pending.
    waiters: [Option<Waiter>; 2],
    new_wakes: Box<dyn Fn() -> usize>,

    clock: u32,
    calls: Vec<Call>,
    latest_listeners: Vec<u32>,
    running: Vec<u32>,
    /// For each running drain, when it began and how many calls it has made.
    drains: Vec<(u32, usize)>,
    /// The hook's calls since a drain began, or the inbox was found empty.
    wakes: usize,
    /// Whether a drain has left calls, for which `ready` may stay ready although they are gone.
    has_left_calls: bool,
}

impl World {
    fn run(program: Vec<Step>) {
        let inbox = Inbox::new();
        let mut world = Self {
            program: program.into_iter(),
            new_wakes: Box::new(wakes_of(&inbox)),
            inbox,
            sources: Vec::new(),
            waiters: [None, None],
            clock: 0,
            calls: Vec::new(),
            latest_listeners: Vec::new(),
            running: Vec::new(),
            drains: Vec::new(),
            wakes: 0,
            has_left_calls: false,
        };
        world.sources = (0..SOURCES).map(|index| world.connect(index)).collect();
        while let Some(step) = world.program.next() {
            world.step(step);
        }
        world.step(Step::Len);
        world.step(Step::Drain);
        assert_eq!((world.inbox.len(), world.calls), (0, vec![]));
    }

    fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    fn connect(&mut self, index: usize) -> Source {
        let (state, listener) = (State::new(0), self.tick());
        let call = move |world: &mut Self, new, old| {
            world.called(Call { listener: Some(listener), new, old })
        };
        let connection = if index == 0 {
            state.signal().connect_queued(&self.inbox, call)
        } else {
            self.latest_listeners.push(listener);
            state.signal().connect_queued_latest(&self.inbox, call)
        };
        Source { state, connection, listener }
    }

    fn step(&mut self, step: Step) {
        let new = self.tick();
        match step {
            Step::Emit(index) => {
                let Source { state, connection, listener } = &self.sources[index];
                if connection.is_connected() {
                    self.calls.push(Call { listener: Some(*listener), new, old: state.get() });
                }
                state.set(new);
                self.merge_unclaimed();
            }
            Step::Post => {
                let call = Call { listener: None, new, old: 0 };
                self.calls.push(call);
                self.inbox.post(move |world| world.called(call));
            }
            Step::Disconnect(index) => {
                let source = &self.sources[index];
                source.connection.disconnect();
                self.calls.retain(|call| call.listener != Some(source.listener));
            }
            Step::Renew(index) => self.sources[index] = self.connect(index),
            Step::Drain => self.drain(self.drains.is_empty()),
            Step::DrainAndCatch => self.drain(true),
            Step::Return | Step::Panic => {}
            Step::Len => {
                assert_eq!(self.inbox.len(), self.calls.len());
                if self.calls.is_empty() {
                    (self.wakes, self.has_left_calls) = (0, false);
                }
            }
            Step::Poll(index) => self.poll(index),
            Step::SetHook => (self.new_wakes, self.wakes) = (Box::new(wakes_of(&self.inbox)), 0),
        }
        self.check_wakes();
    }

    /// The calls from before this time belong to a running drain.
    fn claimed_until(&self) -> u32 {
        self.drains.last().map_or(0, |drain| drain.0)
    }

    fn has_unclaimed(&self) -> bool {
        self.calls.last().is_some_and(|call| call.new > self.claimed_until())
    }

    /// Leaves each latest-listener one unclaimed call: its last, with the `old` of its first.
    fn merge_unclaimed(&mut self) {
        let claimed_until = self.claimed_until();
        for mut call in mem::take(&mut self.calls) {
            let is_latest = call.listener.is_some_and(|id| self.latest_listeners.contains(&id));
            let is_older =
                |older: &Call| older.listener == call.listener && older.new > claimed_until;
            if is_latest && let Some(index) = self.calls.iter().position(is_older) {
                call.old = self.calls.remove(index).old;
            }
            self.calls.push(call);
        }
    }

    /// The call that the innermost drain must make now.
    fn due(&self) -> Option<Call> {
        let call = self.calls.first().filter(|call| call.new < self.claimed_until())?;
        call.listener.is_none_or(|id| !self.running.contains(&id)).then_some(*call)
    }

    fn drain(&mut self, should_catch: bool) {
        let (inbox, running) = (self.inbox.clone(), self.running.len());
        self.drains.push((self.clock, 0));
        (self.wakes, self.has_left_calls) = (0, false);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| inbox.drain(self)));
        self.running.truncate(running);
        if let Ok(count) = outcome {
            assert_eq!((self.due(), count), (None, self.drains.last().unwrap().1));
        }
        self.drains.pop();
        self.merge_unclaimed();
        self.has_left_calls |= !self.calls.is_empty();
        if let Err(payload) = outcome
            && !(should_catch && payload.is::<Planned>())
        {
            panic::resume_unwind(payload);
        }
    }

    fn called(&mut self, call: Call) {
        assert_eq!(Some(call), self.due());
        self.calls.remove(0);
        self.drains.last_mut().unwrap().1 += 1;
        let running = self.running.len();
        self.running.extend(call.listener);
        loop {
            match self.program.next() {
                None | Some(Step::Return) => break self.running.truncate(running),
                Some(Step::Panic) => panic::resume_unwind(Box::new(Planned)),
                Some(step) => self.step(step),
            }
        }
    }

    fn poll(&mut self, index: usize) {
        let old = self.waiters[index].take().map(|waiter| waiter.future);
        let (mut future, task) = (old.unwrap_or_else(|| Box::pin(self.inbox.ready())), Task::new());
        if task.poll(&mut future).is_ready() {
            assert!(self.has_unclaimed() || self.has_left_calls, "ready without a call");
        } else {
            assert!(!self.has_unclaimed(), "not ready for a call");
            (self.waiters[index], self.wakes) = (Some(Waiter { future, task }), 0);
        }
    }

    fn check_wakes(&mut self) {
        self.wakes += (self.new_wakes)();
        assert!(self.wakes <= 1, "the hook was called twice between drains");
        if self.has_unclaimed() {
            assert!(self.wakes == 1 || !self.drains.is_empty(), "the hook missed a call");
            for waiter in self.waiters.iter().flatten() {
                assert_eq!(waiter.task.wakes(), 1, "a waiter missed a call");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_inbox_behaves_as_its_model(program in collection::vec(steps(), 0..200)) {
        World::run(program);
    }
}
