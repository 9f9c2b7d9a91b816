use std::fs;
use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

use signals_runtime::Inbox;
use tasks::model::{Outcome, Session};

use crate::support::World;

/// Stops the worker at its first report. Wait once to know that it is there, and again to free it.
pub fn pause_worker(session: &Session) -> Arc<Barrier> {
    let barrier = Arc::new(Barrier::new(2));
    let theirs = barrier.clone();
    // It is connected after the session's listener, so that report is in the inbox by then.
    session.exporter.on_progress().connect_once(move |_| {
        theirs.wait();
        theirs.wait();
    });
    barrier
}

/// Runs `start`, and waits until the worker's last report is in the inbox.
pub fn until_finished(session: &mut Session, start: impl FnOnce(&mut Session)) {
    let (sender, finished) = mpsc::channel();
    session.exporter.on_finished().connect_once(move |_| sender.send(()).unwrap());
    start(session);
    finished.recv_timeout(Duration::from_secs(60)).unwrap();
}

fn export(session: &mut Session, inbox: &Inbox<Session>) -> Outcome {
    until_finished(session, Session::export);
    inbox.drain(session);
    assert_eq!(session.progress().get(), None);
    session.exported().get().unwrap()
}

#[test]
fn titles_stay_text() {
    let world = World::with_tasks(["a, \"b\"\nc", "=1+1", " @home", "-2", "+3", "é 1=1"]);
    let (mut session, inbox) = world.open();
    let path = world.path.with_extension("csv");
    assert_eq!(export(&mut session, &inbox), Outcome::Written(path.clone()));
    let rows = csv::Reader::from_path(path).unwrap().into_records();
    let titles: Vec<_> = rows.map(|row| row.unwrap()[0].to_owned()).collect();
    assert_eq!(titles, ["a, \"b\"\nc", "'=1+1", "' @home", "'-2", "'+3", "é 1=1"]);
}

#[test]
fn an_export_replaces_no_file() {
    let world = World::with_tasks(["a"]);
    let (mut session, inbox) = world.open();
    fs::write(world.path.with_extension("csv"), "mine").unwrap();
    let path = world.path.with_extension("2.csv");
    assert_eq!(export(&mut session, &inbox), Outcome::Written(path.clone()));
    assert_eq!(fs::read_to_string(path).unwrap(), "Title,Priority,Done\na,Normal,no\n");
    assert_eq!(fs::read_to_string(world.path.with_extension("csv")).unwrap(), "mine");
}

#[test]
fn a_cancelled_export_leaves_no_file_and_the_next_one_runs() {
    let world = World::with_numbered_tasks(400);
    let (mut session, inbox) = world.open();
    let worker = pause_worker(&session);
    until_finished(&mut session, |session| {
        session.export();
        worker.wait();
        inbox.drain(session);
        assert_eq!(session.progress().get(), Some(0.25));
        session.exporter.cancel();
        worker.wait();
    });
    inbox.drain(&mut session);
    assert_eq!(session.exported().get(), Some(Outcome::Cancelled));
    assert_eq!(world.files(), ["tasks.json"]);
    assert!(matches!(export(&mut session, &inbox), Outcome::Written(_)));
}

#[test]
fn a_failed_export_names_its_cause() {
    let world = World::new();
    let (mut session, inbox) = world.open();
    fs::remove_dir(&world.folder).unwrap();
    let cause = "cannot write in its folder (entity not found)".into();
    assert_eq!(export(&mut session, &inbox), Outcome::Failed(cause));
}
