//! The model of states and batches on one thread.

use std::mem;

use super::program::{Event, MAX_SCRIPTS, STATES, Step, Write};

struct Panic;
type Outcome = Result<(), Panic>;

#[derive(Default)]
struct Value {
    current: u32,
    previous: Option<u32>,
    delivered: u32,
    is_undelivered: bool,
    is_delivering: bool,
    wants_another_round: bool,
    is_dropped: bool,
    is_closed: bool,
    listeners: Vec<usize>,
}

#[derive(Default)]
struct Model<'a> {
    states: [Value; STATES],
    scripts: Vec<&'a [Step]>,
    /// The listeners whose connection the program has.
    known: Vec<usize>,
    /// The states that the open batch holds back.
    batch: Option<Vec<usize>>,
    scripts_run: usize,
    trace: Vec<Event>,
}

pub fn trace(program: &[Step]) -> Vec<Event> {
    let mut model = Model::default();
    for step in program {
        if model.step(step).is_err() {
            model.trace.push(Event::Panicked);
        }
        let alive = model.states.iter().map(|state| state.listeners.len()).sum();
        model.trace.push(Event::ClosuresAlive(alive));
    }
    model.trace
}

impl<'a> Model<'a> {
    fn step(&mut self, step: &'a Step) -> Outcome {
        match *step {
            Step::Write(state, how, n) => self.write(state, how, n)?,
            Step::Connect { state, is_immediate, ref script } => {
                self.connect(state, is_immediate, script)?;
            }
            Step::Disconnect(_) if self.known.is_empty() => {}
            Step::Disconnect(index) => self.disconnect(self.known[index % self.known.len()]),
            Step::Batch(ref steps) => self.batch(steps)?,
            Step::Panic => return Err(Panic),
            Step::Drop(state) if self.states[state].is_dropped => {}
            Step::Drop(state) => {
                self.states[state].is_dropped = true;
                self.close_if_due(state);
            }
        }
        let view = |state: &Value| (state.current, state.previous, state.listeners.len());
        self.trace.push(Event::States(self.states.each_ref().map(view)));
        Ok(())
    }

    fn write(&mut self, index: usize, how: Write, n: u32) -> Outcome {
        let state = &mut self.states[index];
        if state.is_dropped || (how == Write::IfChanged && state.current == n) {
            return Ok(());
        }
        let new = if how == Write::Add { state.current + n } else { n };
        state.previous = Some(mem::replace(&mut state.current, new));
        if how == Write::Silently {
            return Ok(());
        }
        state.is_undelivered = true;
        match &mut self.batch {
            Some(held) if held.contains(&index) => {}
            Some(held) => held.push(index),
            None => self.notify(index)?,
        }
        Ok(())
    }

    fn batch(&mut self, steps: &'a [Step]) -> Outcome {
        let is_outermost = self.batch.is_none();
        self.batch.get_or_insert_default();
        let mut outcome = steps.iter().try_for_each(|step| self.step(step));
        for state in self.batch.take_if(|_| is_outermost).unwrap_or_default() {
            if self.states[state].is_undelivered {
                outcome = outcome.and(self.notify(state));
            }
        }
        outcome
    }

    fn notify(&mut self, state: usize) -> Outcome {
        self.states[state].wants_another_round = true;
        self.as_deliverer(state, |_| Ok(()))
    }

    /// Does `first`, and then the rounds that were asked for unless an outer delivery will.
    fn as_deliverer(&mut self, index: usize, first: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let is_nested = mem::replace(&mut self.states[index].is_delivering, true);
        let mut outcome = first(self);
        if !is_nested {
            while mem::take(&mut self.states[index].wants_another_round) {
                outcome = outcome.and(self.round(index));
            }
            self.states[index].is_delivering = false;
            self.close_if_due(index);
        }
        outcome
    }

    fn round(&mut self, index: usize) -> Outcome {
        let state = &mut self.states[index];
        state.is_undelivered = false;
        let (new, old) = (state.current, mem::replace(&mut state.delivered, state.current));
        let mut outcome = Ok(());
        for listener in state.listeners.clone() {
            if self.states[index].listeners.contains(&listener) {
                outcome = outcome.and(self.call(listener, new, old));
            }
        }
        outcome
    }

    fn connect(&mut self, state: usize, is_immediate: bool, script: &'a [Step]) -> Outcome {
        let listener = self.scripts.len();
        self.scripts.push(script);
        if !self.states[state].is_closed {
            self.states[state].listeners.push(listener);
        }
        if is_immediate {
            let value = self.states[state].current;
            self.as_deliverer(state, |model| {
                model.call(listener, value, value).inspect_err(|_| model.disconnect(listener))
            })?;
        }
        self.known.push(listener);
        Ok(())
    }

    fn disconnect(&mut self, listener: usize) {
        self.states.iter_mut().for_each(|state| state.listeners.retain(|other| *other != listener));
    }

    fn close_if_due(&mut self, index: usize) {
        let state = &mut self.states[index];
        if state.is_dropped && !state.is_undelivered {
            state.is_closed = true;
            state.listeners.clear();
        }
    }

    fn call(&mut self, listener: usize, new: u32, old: u32) -> Outcome {
        self.trace.push(Event::Called { listener, new, old });
        self.scripts_run += 1;
        if self.scripts_run > MAX_SCRIPTS {
            return Ok(());
        }
        self.scripts[listener].iter().try_for_each(|step| self.step(step))
    }
}
