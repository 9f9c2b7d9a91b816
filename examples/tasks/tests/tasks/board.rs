use tasks::model::{Filter, Priority, SEARCH_WAIT, Session, Sort};

use crate::support::{World, shown, task};

#[test]
fn every_edit_is_undone_and_redone() {
    let (mut session, _inbox) = World::with_tasks(["a", "b", "c"]).open();
    let edits: [fn(&mut Session); 6] = [
        |session| session.board.add("d"),
        |session| session.board.rename(&task(session, "a"), "z"),
        |session| session.board.set_priority(&task(session, "b"), Priority::High),
        |session| session.board.toggle(&task(session, "c")),
        |session| session.board.delete(&task(session, "b")),
        |session| session.board.delete_done(),
    ];
    let mut versions = vec![session.board.records()];
    for edit in edits {
        edit(&mut session);
        assert!(!versions.contains(&session.board.records()));
        versions.push(session.board.records());
    }
    assert_eq!(shown(&session), ["d", "z"]);

    let board = &mut session.board;
    for version in versions.iter().rev().skip(1) {
        board.undo();
        assert_eq!(&board.records(), version);
    }
    assert!(!board.can_undo().get() && !board.is_unsaved().get());
    for version in &versions[1..] {
        board.redo();
        assert_eq!(&board.records(), version);
    }
    assert!(!board.can_redo().get() && board.is_unsaved().get());

    board.undo();
    board.add("e");
    assert!(!board.can_redo().get());
}

#[test]
fn an_edit_that_changes_nothing_tells_nobody() {
    let (mut session, _inbox) = World::with_tasks(["a"]).open();
    let (a, board) = (task(&session, "a"), &mut session.board);
    let changes = board.on_changed().record();
    board.add("  ");
    board.rename(&a, " a ");
    board.rename(&a, "");
    board.set_priority(&a, Priority::Normal);
    board.delete_done();
    board.undo();
    board.redo();
    assert!(changes.take().is_empty());
}

#[test]
fn totals_follow_the_tasks_in_the_list() {
    let (mut session, _inbox) = World::with_tasks(["a", "b"]).open();
    let (a, board) = (task(&session, "a"), &mut session.board);
    let open = board.open().record();
    board.toggle(&a);
    board.rename(&a, "z");
    board.delete(&a);
    assert!(!a.on_changed().has_listeners());
    board.undo();
    board.toggle(&a);
    board.add("c");
    assert_eq!(open.take(), [1, 2, 3]);
}

#[test]
fn the_view_follows_its_filter_its_order_and_the_tasks() {
    let (mut session, _inbox) = World::with_tasks(["b", "C", "a"]).open();
    session.board.set_priority(&task(&session, "C"), Priority::High);
    for (sort, expected) in [
        (Sort::Newest, ["a", "C", "b"]),
        (Sort::Oldest, ["b", "C", "a"]),
        (Sort::Priority, ["C", "a", "b"]),
        (Sort::Title, ["a", "b", "C"]),
    ] {
        session.query.set_sort(sort);
        assert_eq!(shown(&session), expected);
    }
    session.board.rename(&task(&session, "a"), "d");
    session.query.set_filter(Filter::Open);
    assert_eq!(shown(&session), ["b", "C", "d"]);
    session.board.toggle(&task(&session, "C"));
    assert_eq!(shown(&session), ["b", "d"]);
    session.query.set_filter(Filter::Done);
    assert_eq!(shown(&session), ["C"]);
}

#[test]
fn the_search_runs_once_the_typing_pauses() {
    let world = World::with_tasks(["Buy milk", "Buy bread", "Milk the goat"]);
    let (mut session, inbox) = world.open();
    let views = session.shown().record();
    for text in ["m", "mi", "MILK", "MILK buy"] {
        session.query.set_typed(text);
        world.pass(SEARCH_WAIT / 2);
        assert_eq!(inbox.drain(&mut session), 0);
    }
    world.pass(SEARCH_WAIT / 2);
    inbox.drain(&mut session);
    assert_eq!(shown(&session), ["Buy milk"]);
    assert_eq!(views.take().len(), 1);
}
