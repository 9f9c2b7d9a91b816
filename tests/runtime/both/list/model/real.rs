//! Runs a program on a real signal.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard};

use super::super::{Connection, Emitter, MuteGuard, Ptr, WeakEmitter, observe};
use super::program::{CROWD, Event, Kind, Listener, MAX_DEPTH, MAX_SCRIPTS, Rank, Step, pick};
use crate::support::{Log, OnDrop, Tokens, fail, keep, with};

/// The argument is the depth of the emit.
type Depth = fn(&usize);

#[derive(Default)]
struct Parts {
    owner: Option<Ptr<Emitter<Depth>>>,
    /// Made by the first emit, so that signals which were never downgraded are covered too.
    weak: Option<WeakEmitter<Depth>>,
    listeners: Vec<(Connection, Tokens)>,
    targets: Vec<Option<Ptr<()>>>,
    mutes: Vec<MuteGuard>,
    scripts_run: usize,
}

#[derive(Clone)]
struct World {
    parts: Ptr<Mutex<Parts>>,
    trace: Log<Event>,
}

pub fn trace(program: &[Step]) -> Vec<Event> {
    let parts = Parts { owner: Some(Ptr::default()), ..Parts::default() };
    let world = World { parts: Ptr::new(Mutex::new(parts)), trace: Log::new() };
    for step in program {
        if let Err(panic) = panic::catch_unwind(AssertUnwindSafe(|| world.step(step, None, 0))) {
            assert_eq!(panic.downcast_ref(), Some(&"scripted"));
            world.trace.push(Event::Panicked);
        }
        world.trace.push(Event::ClosuresAlive(world.those(|(_, tokens)| tokens.alive() > 0)));
    }
    let trace = world.trace.take();
    world.step(&Step::DropOwner, None, 0);
    assert_eq!(Ptr::strong_count(&world.parts), 1, "a closure outlived the owner");
    trace
}

impl World {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.parts.lock().unwrap()
    }

    fn with_owner(&self, action: impl FnOnce(&Emitter<Depth>)) {
        let owner = self.parts().owner.clone();
        owner.inspect(|owner| action(owner));
    }

    fn those(&self, test: impl Fn(&(Connection, Tokens)) -> bool) -> Vec<usize> {
        let listeners = &self.parts().listeners;
        (0..listeners.len()).filter(|number| test(&listeners[*number])).collect()
    }

    fn connection(&self, number: impl FnOnce(usize) -> Option<usize>) -> Option<Connection> {
        let listeners = &self.parts().listeners;
        Some(listeners[number(listeners.len())?].0.clone())
    }

    fn count(&self) -> usize {
        let mut count = 0;
        self.with_owner(|owner| {
            count = observe(owner).listener_count();
            assert_eq!(observe(owner).has_listeners(), count > 0);
        });
        count
    }

    fn step(&self, step: &Step, caller: Option<usize>, depth: usize) {
        match step {
            Step::Connect(listener) => self.with_owner(|owner| self.connect(owner, listener)),
            Step::ConnectCrowd(listener) => {
                self.with_owner(|owner| (0..CROWD).for_each(|_| self.connect(owner, listener)));
            }
            Step::DropTarget(index) => self.drop_target(*index),
            Step::Disconnect(index) => {
                self.connection(|len| pick(*index, len)).inspect(Connection::disconnect);
            }
            Step::DisconnectSelf => drop(self.connection(|_| caller).map(|own| own.guard())),
            Step::DisconnectAll => self.with_owner(Emitter::disconnect_all),
            Step::Mute(index) => {
                let guard = self.connection(|len| pick(*index, len)).map(|other| other.mute());
                self.parts().mutes.extend(guard);
            }
            Step::MuteSignal => self.with_owner(|owner| self.parts().mutes.push(owner.mute())),
            Step::Unmute(index) => {
                let mutes = &mut self.parts().mutes;
                drop(pick(*index, mutes.len()).map(|index| mutes.remove(index)));
            }
            Step::Emit | Step::Collect | Step::EmitIsolated if depth == MAX_DEPTH => {}
            Step::Emit => self.weak().iter().for_each(|weak| weak.emit(&(depth + 1))),
            Step::Collect => {
                let replies = self.weak().into_iter().flat_map(|weak| weak.collect(&(depth + 1)));
                self.trace.push(Event::Replies(replies.map(|()| true).collect()));
            }
            Step::EmitIsolated => {
                let emit = |weak: WeakEmitter<Depth>| weak.emit_isolated(&(depth + 1));
                let replies = self.weak().into_iter().flat_map(emit);
                self.trace.push(Event::Replies(replies.map(|reply| reply.is_ok()).collect()));
            }
            Step::WatchCount => self.with_owner(|owner| {
                let trace = self.trace.clone();
                owner.on_listener_count(move |count| trace.push(Event::CountTold(count)));
            }),
            Step::Panic => fail("scripted"),
            Step::DropOwner => {
                let _owner = self.parts().owner.take();
            }
        }
        let listeners = self.those(|(connection, _)| connection.is_connected());
        self.trace.push(Event::Connected { count: self.count(), listeners });
    }

    /// When the list notices an expired listener is unspecified, so this then disconnects it.
    fn drop_target(&self, index: usize) {
        let Some(number) = pick(index, self.parts().targets.len()) else { return };
        let connection = self.parts().listeners[number].0.clone();
        // A weak listener that is running holds its target, which would go only later.
        self.parts().targets[number].take_if(|target| Ptr::strong_count(target) == 1);
        if !connection.is_connected() {
            connection.disconnect();
        }
    }

    fn weak(&self) -> Option<WeakEmitter<Depth>> {
        let Parts { owner, weak, .. } = &mut *self.parts();
        if weak.is_none() {
            *weak = owner.as_ref().map(|owner| owner.downgrade());
        }
        weak.clone()
    }

    fn connect(&self, owner: &Emitter<Depth>, listener: &Listener) {
        let (number, tokens) = (self.parts().listeners.len(), Tokens::default());
        let (world, script) = (self.clone(), listener.script.clone());
        // The destructor looks at the signal, which would fail under its lock.
        let captured = (tokens.token(), OnDrop(with!([world] move || _ = world.count())));
        let call = move |depth: &usize| {
            keep(&captured);
            world.call(number, &script, *depth);
        };
        let mut listen = match listener.rank {
            Rank::First => observe(owner).listen().first(),
            Rank::Plain => observe(owner).listen(),
            Rank::Last => observe(owner).listen().last(),
        };
        if let Some(id) = listener.id {
            listen = listen.id(id.to_string());
        }
        let has_rules = listener.rank != Rank::Plain || listener.id.is_some();
        let target = Ptr::new(());
        let outcome = match listener.kind {
            Kind::Plain if !has_rules => Ok(observe(owner).connect(call)),
            Kind::Plain => listen.connect(call),
            Kind::Weak => listen.connect_weak(&target, move |_, depth| call(depth)),
            Kind::Once => listen.connect_once(call),
            Kind::OnceByRule => listen.once().connect(call),
        };
        match outcome {
            Ok(connection) => {
                self.parts().listeners.push((connection, tokens));
                self.parts().targets.push(Some(target));
            }
            Err(_) => self.trace.push(Event::Refused),
        }
    }

    fn call(&self, listener: usize, script: &[Step], depth: usize) {
        self.trace.push(Event::Called { listener, depth });
        self.parts().scripts_run += 1;
        if self.parts().scripts_run <= MAX_SCRIPTS {
            script.iter().for_each(|step| self.step(step, Some(listener), depth));
        }
    }
}
