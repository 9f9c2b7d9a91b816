//! The model: a `Vec` that each emit copies.

use super::program::{CROWD, Event, Kind, Listener, MAX_DEPTH, MAX_SCRIPTS, Step, pick};

struct Panic;

#[derive(Default)]
struct Model<'a> {
    listeners: Vec<&'a Listener>,
    connected: Vec<usize>,
    /// What each guard mutes. `None` is the whole signal.
    mutes: Vec<Option<usize>>,
    running: Vec<usize>,
    watchers: usize,
    owner_is_gone: bool,
    scripts_run: usize,
    trace: Vec<Event>,
}

pub fn trace(program: &[Step]) -> Vec<Event> {
    let mut model = Model::default();
    for step in program {
        if model.step(step, None, 0).is_err() {
            model.trace.push(Event::Panicked);
        }
        model.trace.push(Event::ClosuresAlive(model.connected.clone()));
    }
    model.trace
}

impl<'a> Model<'a> {
    fn step(&mut self, step: &'a Step, caller: Option<usize>, depth: usize) -> Result<(), Panic> {
        match step {
            Step::Connect(_) | Step::ConnectCrowd(_) | Step::MuteSignal | Step::WatchCount
                if self.owner_is_gone => {}
            Step::Emit | Step::Collect | Step::EmitIsolated if depth == MAX_DEPTH => {}
            Step::Connect(listener) => self.connect(listener),
            Step::ConnectCrowd(listener) => (0..CROWD).for_each(|_| self.connect(listener)),
            Step::DropTarget(index) => {
                let picked =
                    pick(*index, self.listeners.len()).filter(|n| !self.running.contains(n));
                self.disconnect(picked.filter(|number| self.listeners[*number].kind == Kind::Weak));
            }
            Step::Disconnect(index) => self.disconnect(pick(*index, self.listeners.len())),
            Step::DisconnectSelf => self.disconnect(caller),
            Step::DisconnectAll => self.change(Vec::clear),
            Step::Mute(index) => self.mutes.extend(pick(*index, self.listeners.len()).map(Some)),
            Step::MuteSignal => self.mutes.push(None),
            Step::Unmute(index) => {
                pick(*index, self.mutes.len()).map(|index| self.mutes.remove(index));
            }
            Step::Emit => drop(self.emit(depth + 1, false)?),
            Step::Collect | Step::EmitIsolated => {
                let replies = self.emit(depth + 1, matches!(step, Step::EmitIsolated))?;
                self.trace.push(Event::Replies(replies));
            }
            Step::WatchCount => self.watchers += 1,
            Step::Panic => return Err(Panic),
            Step::DropOwner => {
                self.owner_is_gone = true;
                self.connected.clear();
            }
        }
        let listeners = self.connected.clone();
        self.trace.push(Event::Connected { count: listeners.len(), listeners });
        Ok(())
    }

    fn connect(&mut self, listener: &'a Listener) {
        let has_same_id = |other: &usize| self.listeners[*other].id == listener.id;
        if listener.id.is_some() && self.connected.iter().any(has_same_id) {
            return self.trace.push(Event::Refused);
        }
        let number = self.listeners.len();
        self.listeners.push(listener);
        self.change(|connected| connected.push(number));
    }

    fn disconnect(&mut self, listener: Option<usize>) {
        self.change(|connected| connected.retain(|other| Some(*other) != listener));
    }

    fn change(&mut self, change: impl FnOnce(&mut Vec<usize>)) {
        let before = self.connected.len();
        change(&mut self.connected);
        let count = self.connected.len();
        if count != before {
            self.trace.extend((0..self.watchers).map(|_| Event::CountTold(count)));
        }
    }

    fn emit(&mut self, depth: usize, is_isolated: bool) -> Result<Vec<bool>, Panic> {
        let mut due = if self.mutes.contains(&None) { Vec::new() } else { self.connected.clone() };
        due.sort_by_key(|listener| self.listeners[*listener].rank);
        let mut replies = Vec::new();
        for listener in due {
            if self.connected.contains(&listener) && !self.mutes.contains(&Some(listener)) {
                match self.call(listener, depth) {
                    Err(Panic) if !is_isolated => return Err(Panic),
                    result => replies.push(result.is_ok()),
                }
            }
        }
        Ok(replies)
    }

    fn call(&mut self, listener: usize, depth: usize) -> Result<(), Panic> {
        let Listener { kind, script, .. } = self.listeners[listener];
        if matches!(kind, Kind::Once | Kind::OnceByRule) {
            self.disconnect(Some(listener));
        }
        self.trace.push(Event::Called { listener, depth });
        self.scripts_run += 1;
        if self.scripts_run > MAX_SCRIPTS {
            return Ok(());
        }
        self.running.push(listener);
        let outcome = script.iter().try_for_each(|step| self.step(step, Some(listener), depth));
        self.running.pop();
        outcome
    }
}
