//! Joins the board to its file, its query and its export.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use signals_runtime::{Computed, Inbox, State, StateSignal, batch, signals};

use super::board::Board;
use super::export::{Exporter, Outcome};
use super::query::Query;
use super::store::Store;
use super::task::Task;

/// The pause in the typing after which the search runs.
pub const SEARCH_WAIT: Duration = Duration::from_millis(200);
/// The pause in the edits after which they are saved.
pub const AUTOSAVE_WAIT: Duration = Duration::from_secs(1);

/// What is wrong with the file.
#[derive(Clone, Debug, PartialEq)]
pub enum Problem {
    /// It could not be read, for this reason, and is left as it is.
    Unreadable(String),
    /// It could not be saved, for this reason.
    NotSaved(String),
}

/// One open file. Its inbox's listeners get it as `&mut Session`.
#[signals(changed = "on_changed")]
pub struct Session {
    /// The tasks.
    pub board: Board,
    /// What the user asked to see.
    pub query: Query,
    /// The export's worker.
    pub exporter: Exporter,
    shown: Computed<Vec<Rc<Task>>>,
    store: Store,
    /// What is wrong with the file, if anything.
    #[signals(state)]
    problem: State<Option<Problem>>,
    /// How far the export is, from 0 to 1, while one runs.
    #[signals(state)]
    progress: State<Option<f32>>,
    /// How the last export ended, until that is dismissed.
    #[signals(state)]
    exported: State<Option<Outcome>>,
}

impl Session {
    /// Reads the file. The search, the autosave and the export's reports run when `inbox` is drained.
    pub fn open(path: PathBuf, inbox: &Inbox<Self>) -> Self {
        let (board, query, exporter) = (Board::new(), Query::default(), Exporter::default());

        board.revision().connect_debounced(inbox, AUTOSAVE_WAIT, |session, _, _| session.save());
        query.typed().connect_debounced(inbox, SEARCH_WAIT, |session, text, _| {
            session.query.search(&text);
        });
        exporter.on_progress().connect_queued_latest(inbox, |session, fraction| {
            session.progress.set(Some(fraction));
        });
        exporter.on_finished().connect_queued(inbox, |session, outcome| {
            session.set_export(None, Some(outcome));
        });

        let mut session = Self {
            shown: query.select(board.tasks()),
            board,
            query,
            exporter,
            store: Store::new(path),
            problem: State::default(),
            progress: State::default(),
            exported: State::default(),
            signals: Default::default(),
        };
        session.reload();
        session
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        self.store.path()
    }

    /// The tasks that match the query, in its order.
    pub fn shown(&self) -> &StateSignal<Vec<Rc<Task>>> {
        &self.shown
    }

    /// Reads the file again. An undo brings back the tasks that this replaces.
    pub fn reload(&mut self) {
        let loaded = self.store.load().map(|records| self.board.load(records));
        self.problem
            .set_if_changed(loaded.err().map(|error| Problem::Unreadable(error.to_string())));
    }

    /// Saves now, if there is anything to save.
    pub fn save(&mut self) {
        if self.board.is_unsaved().get() {
            let saved = self.store.save(&self.board.records()).map(|()| self.board.mark_saved());
            self.problem
                .set_if_changed(saved.err().map(|error| Problem::NotSaved(error.to_string())));
        } else if let Some(Problem::NotSaved(_)) = self.problem.get() {
            // The edits that could not be saved have been undone.
            self.problem.set(None);
        }
    }

    /// Starts to write every task to a new CSV file beside the session's, unless an export runs.
    pub fn export(&mut self) {
        if self.progress.get().is_none() {
            self.set_export(Some(0.0), None);
            self.exporter.start(self.board.records(), self.path().into());
        }
    }

    /// Forgets how the last export ended.
    pub fn dismiss_export(&self) {
        self.exported.set_if_changed(None);
    }

    /// Stops the export and runs the autosave that waits. Returns whether every edit is saved.
    pub fn close(&mut self, inbox: &Inbox<Self>) -> bool {
        self.exporter.stop();
        inbox.flush(self);
        // No autosave waits after one that failed, but the cause may be gone by now.
        if self.problem.get().is_some() {
            self.save();
        }
        !self.board.is_unsaved().get()
    }

    fn set_export(&self, progress: Option<f32>, outcome: Option<Outcome>) {
        batch(|| {
            self.progress.set(progress);
            self.exported.set(outcome);
        });
    }
}
