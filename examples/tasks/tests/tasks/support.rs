use std::fs;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use signals_runtime::Inbox;
use tasks::model::{Record, Session, Task};
use tempfile::TempDir;

/// A folder of its own, and a clock that moves only when it is told to.
pub struct World {
    pub folder: TempDir,
    pub path: PathBuf,
    millis: Arc<AtomicU64>,
}

impl World {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        Self { path: folder.path().join("tasks.json"), folder, millis: Arc::default() }
    }

    pub fn with_tasks<T: Into<String>>(titles: impl IntoIterator<Item = T>) -> Self {
        let record = |title: T| Record { title: title.into(), ..Record::default() };
        let records: Vec<_> = titles.into_iter().map(record).collect();
        let world = Self::new();
        fs::write(&world.path, serde_json::to_vec(&records).unwrap()).unwrap();
        world
    }

    pub fn with_numbered_tasks(count: usize) -> Self {
        Self::with_tasks((1..=count).map(|number| format!("Task {number}")))
    }

    pub fn inbox(&self) -> Inbox<Session> {
        let millis = self.millis.clone();
        Inbox::with_clock(move || Duration::from_millis(millis.load(Ordering::Relaxed)))
    }

    pub fn open(&self) -> (Session, Inbox<Session>) {
        let inbox = self.inbox();
        (Session::open(self.path.clone(), &inbox), inbox)
    }

    pub fn pass(&self, time: Duration) {
        self.millis.fetch_add(time.as_millis() as u64, Ordering::Relaxed);
    }

    pub fn saved(&self) -> Vec<String> {
        let records: Vec<Record> = serde_json::from_slice(&fs::read(&self.path).unwrap()).unwrap();
        records.into_iter().map(|record| record.title).collect()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

pub fn shown(session: &Session) -> Vec<String> {
    session.shown().with(|tasks| tasks.iter().map(|task| task.title().get()).collect())
}

pub fn task(session: &Session, title: &str) -> Rc<Task> {
    session.board.tasks().to_vec().into_iter().find(|task| task.title().get() == title).unwrap()
}
