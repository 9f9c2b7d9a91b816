//! Which tasks are shown, and in what order.

use std::rc::Rc;

use signals_runtime::{Computed, State, VecSignal, signals};

use super::task::Task;

/// Which tasks to show.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Filter {
    /// Every task.
    #[default]
    All,
    /// Those left to do.
    Open,
    /// Those that are complete.
    Done,
}

/// The order of the tasks. Among equals, the newest is first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sort {
    /// The last to be added is first.
    #[default]
    Newest,
    /// The first to be added is first.
    Oldest,
    /// The most urgent is first.
    Priority,
    /// By title, whatever its case.
    Title,
}

/// What the user asked to see. It is neither saved nor undone.
#[signals(changed = "on_changed")]
#[derive(Default)]
pub struct Query {
    #[signals(state)]
    filter: State<Filter>,
    #[signals(state)]
    sort: State<Sort>,
    /// The search box's text.
    #[signals(state)]
    typed: State<String>,
    /// The words that a title must have, in lower case. They follow `typed` after a pause.
    #[signals(state)]
    words: State<Vec<String>>,
}

impl Query {
    /// Chooses which tasks to show.
    pub fn set_filter(&self, filter: Filter) {
        self.filter.set_if_changed(filter);
    }

    /// Chooses their order.
    pub fn set_sort(&self, sort: Sort) {
        self.sort.set_if_changed(sort);
    }

    /// Sets the search box's text. The search waits for a pause in the typing.
    pub fn set_typed(&self, text: &str) {
        self.typed.set_if_changed(text.into());
    }

    pub(super) fn search(&self, text: &str) {
        self.words.set_if_changed(text.split_whitespace().map(str::to_lowercase).collect());
    }

    /// The tasks that match, in order. It follows only what it reads, so a new title costs nothing
    /// unless the list is searched or sorted by title.
    pub(super) fn select(&self, tasks: &VecSignal<Rc<Task>>) -> Computed<Vec<Rc<Task>>> {
        let (tasks, words) = (tasks.reader(), self.words.reader());
        let (filter, sort) = (self.filter.reader(), self.sort.reader());
        Computed::tracking(move |watch| {
            let title = |task: &Rc<Task>| watch.with(task.title(), |title| title.to_lowercase());
            let mut shown = watch.get(&tasks);
            match watch.get(&filter) {
                Filter::All => {}
                Filter::Open => shown.retain(|task| !watch.get(task.is_done())),
                Filter::Done => shown.retain(|task| watch.get(task.is_done())),
            }
            let words = watch.get(&words);
            if !words.is_empty() {
                shown.retain(|task| {
                    let title = title(task);
                    words.iter().all(|word| title.contains(word))
                });
            }
            shown.reverse();
            match watch.get(&sort) {
                Sort::Newest => {}
                Sort::Oldest => shown.reverse(),
                Sort::Priority => shown.sort_by_cached_key(|task| watch.get(task.priority())),
                Sort::Title => shown.sort_by_cached_key(title),
            }
            shown
        })
    }
}
