use std::fs;

use tasks::model::{AUTOSAVE_WAIT, Problem};

use crate::support::{World, shown};

#[test]
fn edits_are_saved_once_they_pause() {
    let world = World::new();
    let (mut session, inbox) = world.open();
    assert_eq!(inbox.next_due(), None);
    for title in ["a", "b", "c"] {
        session.board.add(title);
        world.pass(AUTOSAVE_WAIT / 2);
        inbox.drain(&mut session);
        assert!(world.files().is_empty() && session.board.is_unsaved().get());
    }
    world.pass(AUTOSAVE_WAIT / 2);
    inbox.drain(&mut session);
    assert_eq!(world.saved(), ["a", "b", "c"]);
    assert_eq!(world.files(), ["tasks.json"]);
    assert!(!session.board.is_unsaved().get());
    assert_eq!(world.open().0.board.records(), session.board.records());
}

#[test]
fn closing_saves_an_undo_at_once() {
    let world = World::with_tasks(["a"]);
    let (mut session, inbox) = world.open();
    session.board.add("b");
    session.save();
    session.board.undo();
    assert!(session.close(&inbox));
    assert_eq!(world.saved(), ["a"]);
}

#[cfg(unix)]
#[test]
fn a_save_replaces_the_file_behind_a_link_and_keeps_its_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let world = World::with_tasks(["a"]);
    let real = world.folder.path().join("real.json");
    fs::rename(&world.path, &real).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &world.path).unwrap();
    let (old_text, old_file) = (fs::read_to_string(&real).unwrap(), fs::File::open(&real).unwrap());

    let (mut session, _inbox) = world.open();
    session.board.add("b");
    session.save();
    assert_eq!(world.saved(), ["a", "b"]);
    assert!(world.path.is_symlink());
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    // A write in place would show through the old handle.
    assert_eq!(std::io::read_to_string(old_file).unwrap(), old_text);
}

#[test]
fn an_unreadable_file_is_explained_and_never_overwritten() {
    let cases: [(&[u8], _); 4] = [
        (b"[{\"title\": \"a\"", "EOF while parsing an object at line 1"),
        (br#"[{"title": "a", "due": 1}]"#, "unknown field `due`"),
        (br#"[{"title": "a", "priority": "top"}]"#, "unknown variant `top`"),
        (b"[{\"title\": \"\xff\"}]", "invalid unicode"),
    ];
    for (bytes, expected) in cases {
        let world = World::new();
        fs::write(&world.path, bytes).unwrap();
        let (mut session, inbox) = world.open();
        let problem = session.problem().get();
        let is_explained =
            matches!(&problem, Some(Problem::Unreadable(it)) if it.contains(expected));
        assert!(is_explained, "{problem:?}");
        session.board.add("b");
        assert!(!session.close(&inbox));
        assert_eq!(fs::read(&world.path).unwrap(), bytes);
    }
}

#[test]
fn a_failed_save_is_reported_and_tried_again_on_closing() {
    let world = World::new();
    let (mut session, inbox) = world.open();
    fs::remove_dir(&world.folder).unwrap();
    session.board.add("a");
    assert!(!session.close(&inbox));
    let cause = "cannot write in its folder (entity not found)".into();
    assert_eq!(session.problem().get(), Some(Problem::NotSaved(cause)));

    fs::create_dir(&world.folder).unwrap();
    assert!(session.close(&inbox));
    assert_eq!((session.problem().get(), world.saved()), (None, vec!["a".into()]));
}

#[test]
fn two_sessions_on_one_file_lose_nothing() {
    let world = World::new();
    let ((mut first, _), (mut second, _)) = (world.open(), world.open());
    first.board.add("first");
    first.save();
    second.board.add("second");
    second.save();
    assert_eq!(world.saved(), ["first"]);
    let cause = "another program has changed it".into();
    assert_eq!(second.problem().get(), Some(Problem::NotSaved(cause)));

    second.reload();
    assert_eq!(shown(&second), ["first"]);
    second.board.undo();
    assert_eq!(shown(&second), ["second"]);
}
