//! The list of tasks, with its totals and its history.

use std::rc::Rc;

use signals_runtime::{State, StateVec, batch, signals};

use super::task::{Priority, Record, Task};

/// The tasks. Every edit can be undone.
#[signals(
    changed = "on_changed",
    /// How many tasks there are.
    total: usize = |tasks| tasks.len(),
    /// How many are complete.
    done: usize = |tasks, _task_edits| tasks.iter().filter(|task| task.is_done().get()).count(),
    /// How many are left to do.
    open: usize = |total, done| total - done,
    /// Whether `undo` would do anything.
    can_undo: bool = |undo_steps| !undo_steps.is_empty(),
    /// Whether `redo` would do anything.
    can_redo: bool = |redo_steps| !redo_steps.is_empty(),
    /// Names the present contents. An undo brings the earlier name back.
    revision: u64 = |undo_steps| undo_steps.last().map_or(0, |step| step.revision),
    /// Whether the contents differ from those last saved.
    is_unsaved: bool = |revision, saved_revision| revision != saved_revision,
)]
pub struct Board {
    /// The tasks, oldest first.
    #[signals(state)]
    tasks: StateVec<Rc<Task>>,
    /// Counts the changes inside tasks, which the list itself does not see.
    #[signals(state)]
    task_edits: State<u64>,
    #[signals(state)]
    undo_steps: StateVec<Step>,
    #[signals(state)]
    redo_steps: StateVec<Step>,
    #[signals(state)]
    saved_revision: State<u64>,
    /// Tasks and revisions take their numbers from here.
    last_number: u64,
}

/// An entry of the history.
#[derive(Clone)]
pub struct Step {
    revision: u64,
    change: Change,
}

#[derive(Clone)]
enum Change {
    Insert(usize, Rc<Task>),
    Remove(usize),
    Replace(Vec<Rc<Task>>),
    Title(Rc<Task>, String),
    Priority(Rc<Task>, Priority),
    Done(Rc<Task>, bool),
}

impl Board {
    pub(super) fn new() -> Self {
        let board = Self {
            tasks: StateVec::new(),
            task_edits: State::new(0),
            undo_steps: StateVec::new(),
            redo_steps: StateVec::new(),
            saved_revision: State::new(0),
            last_number: 0,
            signals: Default::default(),
        };
        // A task's changes bubble up for as long as it is in the list.
        let edits = board.task_edits.downgrade();
        board.tasks.connect_each(move |task| {
            let edits = edits.clone();
            let count = move || _ = edits.update(|edits| *edits += 1);
            task.on_changed().connect(count).guard()
        });
        board
    }

    /// Adds a task, unless the title is blank.
    pub fn add(&mut self, title: &str) {
        let title = title.trim();
        if !title.is_empty() {
            let task = self.new_task(Record { title: title.into(), ..Record::default() });
            self.edit(Change::Insert(self.tasks.len(), task));
        }
    }

    /// Gives a task another title, unless that is blank.
    pub fn rename(&mut self, task: &Rc<Task>, title: &str) {
        let title = title.trim();
        if !title.is_empty() && task.title.with(|old| old != title) {
            self.edit(Change::Title(task.clone(), title.into()));
        }
    }

    /// Gives a task another priority.
    pub fn set_priority(&mut self, task: &Rc<Task>, priority: Priority) {
        if task.priority.get() != priority {
            self.edit(Change::Priority(task.clone(), priority));
        }
    }

    /// Completes a task, or opens it again.
    pub fn toggle(&mut self, task: &Rc<Task>) {
        self.edit(Change::Done(task.clone(), !task.is_done.get()));
    }

    /// Deletes a task.
    pub fn delete(&mut self, task: &Rc<Task>) {
        if let Some(index) = self.tasks.with(|tasks| tasks.iter().position(|it| it == task)) {
            self.edit(Change::Remove(index));
        }
    }

    /// Deletes every complete task, as one step of the history.
    pub fn delete_done(&mut self) {
        if self.done().get() > 0 {
            let mut tasks = self.tasks.to_vec();
            tasks.retain(|task| !task.is_done.get());
            self.edit(Change::Replace(tasks));
        }
    }

    /// Takes back the last edit.
    pub fn undo(&mut self) {
        self.move_step(&self.undo_steps, &self.redo_steps);
    }

    /// Takes back the last undo.
    pub fn redo(&mut self) {
        self.move_step(&self.redo_steps, &self.undo_steps);
    }

    /// A copy of every task's values, oldest first.
    pub fn records(&self) -> Vec<Record> {
        self.tasks.with(|tasks| tasks.iter().map(|task| task.record()).collect())
    }

    /// Takes the file's contents. If that replaces any tasks or history, an undo brings them back.
    pub(super) fn load(&mut self, records: Vec<Record>) {
        let tasks = records.into_iter().map(|record| self.new_task(record)).collect();
        batch(|| {
            if self.tasks.is_empty() && self.undo_steps.is_empty() && self.redo_steps.is_empty() {
                self.tasks.replace(tasks);
            } else {
                self.edit(Change::Replace(tasks));
            }
            self.mark_saved();
        });
    }

    pub(super) fn mark_saved(&self) {
        self.saved_revision.set_if_changed(self.revision().get());
    }

    fn new_task(&mut self, record: Record) -> Rc<Task> {
        Rc::new(Task::new(self.next_number(), record))
    }

    fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }

    fn edit(&mut self, change: Change) {
        let revision = self.next_number();
        batch(|| {
            self.undo_steps.push(Step { revision, change: self.apply(change) });
            self.redo_steps.clear();
        });
    }

    fn move_step(&self, from: &StateVec<Step>, to: &StateVec<Step>) {
        batch(|| {
            if let Some(Step { revision, change }) = from.pop() {
                to.push(Step { revision, change: self.apply(change) });
            }
        });
    }

    /// Makes a change, and returns the one that reverses it.
    fn apply(&self, change: Change) -> Change {
        match change {
            Change::Insert(index, task) => {
                self.tasks.insert(index, task);
                Change::Remove(index)
            }
            Change::Remove(index) => Change::Insert(index, self.tasks.remove(index)),
            Change::Replace(tasks) => {
                let old = self.tasks.to_vec();
                self.tasks.replace(tasks);
                Change::Replace(old)
            }
            Change::Title(task, new) => Change::Title(task.clone(), swap(&task.title, new)),
            Change::Priority(task, new) => {
                Change::Priority(task.clone(), swap(&task.priority, new))
            }
            Change::Done(task, new) => Change::Done(task.clone(), swap(&task.is_done, new)),
        }
    }
}

fn swap<T: Clone + 'static>(state: &State<T>, new: T) -> T {
    state.update(|value| std::mem::replace(value, new))
}
