//! Async entries: whose turn comes, and what ends an emit.

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures::FutureExt;
use futures::executor::block_on;

use super::flavour::{Connection, ConnectionSet, OrderError};
use super::{IS_SYNC, Ptr};
use crate::support::{Log, Tokens, pause, with};

declare! {
    (async on_asked() -> u8, async on_edit(&mut String), async on_close(u8) -> ControlFlow<u8>)
    #[derive(Default)]
    struct Editor {}
}

impl Editor {
    /// Connects a listener that waits for one more poll, and then replies.
    fn answer(&self, reply: u8) -> Connection {
        self.on_asked().connect(async move || {
            pause().await;
            reply
        })
    }

    fn ask(&self) -> Vec<u8> {
        block_on(self.emit().on_asked())
    }
}

fn poll<F: Future>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}

/// The replies of an emit during whose first listener `meanwhile` runs.
fn interrupted<T>(editor: &Editor, meanwhile: impl FnOnce() -> T) -> Vec<u8> {
    let mut emit = pin!(editor.emit().on_asked());
    assert!(poll(emit.as_mut()).is_pending());
    let _kept = meanwhile();
    block_on(emit)
}

#[tokio::test]
async fn listeners_borrow_across_awaits_one_at_a_time() {
    let editor = Editor::default();
    for (open, close) in [('(', ')'), ('[', ']')] {
        editor.on_edit().connect(async move |text| {
            text.push(open);
            tokio::task::yield_now().await;
            text.push(close);
        });
    }
    let mut text = String::new();
    editor.emit().on_edit(&mut text).await;
    editor.emitter().on_edit(&mut text).await;
    assert_eq!(text, "()[]()[]");
}

#[test]
fn a_break_skips_the_rest_and_spends_no_once_listener() {
    let editor = Editor::default();
    assert_eq!(block_on(editor.emit().on_close(1)), ControlFlow::Continue(()));
    editor.on_close().connect(async |code| match code {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(*code),
    });
    editor.on_close().connect_once(async |_| ControlFlow::Break(8));
    editor.on_close().listen().once().connect(async |_| ControlFlow::Break(9)).unwrap();
    let replies = [1, 0, 0, 0].map(|code| block_on(editor.emit().on_close(code)).break_value());
    assert_eq!(replies, [Some(1), Some(8), Some(9), None]);
}

#[test]
fn the_listeners_are_those_of_the_first_poll() {
    let editor = Editor::default();
    let mute = editor.signals.on_asked.mute();
    let emit = editor.emit().on_asked();
    editor.answer(1);
    drop(mute);
    assert_eq!(block_on(emit), [1]);

    let mute = editor.answer(2).mute();
    assert_eq!(interrupted(&editor, || (drop(mute), editor.answer(3))), [1]);
    assert_eq!(editor.ask(), [1, 2, 3]);
}

#[test]
fn one_disconnected_or_muted_before_its_turn_is_skipped() {
    let editor = Editor::default();
    let [first, second, third] = [1, 2, 3].map(|reply| editor.answer(reply));
    assert_eq!(interrupted(&editor, || drop(second.mute())), [1, 2, 3]);
    assert_eq!(interrupted(&editor, || second.mute()), [1, 3]);
    assert_eq!(interrupted(&editor, || drop(third.guard())), [1, 2]);
    assert_eq!(interrupted(&editor, || first.disconnect()), [1, 2]);
    editor.answer(4);
    assert_eq!(interrupted(&editor, || editor.signals.on_asked.disconnect_all()), [2]);
    assert!(!editor.on_asked().has_listeners());
}

#[test]
fn the_owners_mute_silences_only_emits_that_start_under_it() {
    let editor = Editor::default();
    editor.answer(1);
    editor.answer(2);
    assert_eq!(interrupted(&editor, || editor.signals.on_asked.mute()), [1, 2]);
    let _mute = editor.signals.on_asked.mute();
    assert_eq!(editor.ask(), [0; 0]);
}

#[test]
fn a_once_listener_that_is_muted_at_its_turn_is_not_spent() {
    let editor = Editor::default();
    editor.answer(1);
    let once = editor.on_asked().connect_once(async || 2);
    assert_eq!(interrupted(&editor, || once.mute()), [1]);
    assert_eq!(editor.ask(), [1, 2]);
    assert!(!once.is_connected());
}

#[test]
fn of_overlapping_emits_the_first_to_reach_a_once_listener_gets_it() {
    let editor = Editor::default();
    editor.answer(1);
    editor.on_asked().connect_once(async || 2);
    editor.on_asked().listen().once().connect(async || 3).unwrap();
    assert_eq!(interrupted(&editor, || assert_eq!(editor.ask(), [1, 2, 3])), [1]);
    assert_eq!(editor.on_asked().listener_count(), 1);
}

#[test]
fn dropping_the_future_cancels_the_running_listener_and_the_rest() {
    let (editor, tokens) = (Editor::default(), Tokens::default());
    editor.on_asked().connect(with!([tokens] async move || {
        let _token = tokens.token();
        pause().await;
        1
    }));
    editor.on_asked().connect_once(async || 2);
    let mut emit = Box::pin(editor.emit().on_asked());
    assert!(poll(emit.as_mut()).is_pending());
    assert_eq!(tokens.alive(), 1);
    drop(emit);
    assert_eq!(tokens.alive(), 0);
    assert_eq!(editor.ask(), [1, 2]);
}

#[test]
fn a_panic_skips_the_rest_and_leaves_the_signal_usable() {
    let editor = Editor::default();
    editor.on_asked().connect_once(async || {
        pause().await;
        panic!("refused")
    });
    editor.on_asked().connect_once(async || 2);
    let panic = block_on(AssertUnwindSafe(editor.emit().on_asked()).catch_unwind()).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"refused"));
    assert_eq!(editor.ask(), [2]);
}

#[test]
fn dropping_the_owner_skips_the_rest_and_drops_them_at_once() {
    let (editor, tokens) = (Editor::default(), Tokens::default());
    editor.answer(1);
    let token = tokens.token();
    editor.on_asked().connect(async move || Arc::strong_count(&token) as u8);
    let handle = editor.emitter();
    let mut emit = pin!(handle.on_asked());
    assert!(poll(emit.as_mut()).is_pending());
    drop(editor);
    assert!(handle.owner_is_gone());
    assert_eq!(tokens.alive(), 0);
    assert_eq!(block_on(emit), [1]);
    assert_eq!(block_on(handle.on_asked()), [0; 0]);
}

#[test]
fn a_weak_listener_holds_its_target_only_during_a_call() {
    let (editor, tokens) = (Editor::default(), Tokens::default());
    let targets: [Ptr<str>; 2] = ["a".into(), "bb".into()];
    let first = Ptr::downgrade(&targets[0]);
    for target in &targets {
        let token = tokens.token();
        editor.on_asked().connect_weak(target, async move |target| {
            let _kept = &token;
            pause().await;
            target.len() as u8
        });
    }
    assert_eq!(editor.ask(), [1, 2]);
    assert_eq!(interrupted(&editor, || drop(targets)), [1]);
    assert_eq!(first.strong_count(), 0);
    assert_eq!(editor.ask(), [0; 0]);
    assert_eq!((editor.on_asked().listener_count(), tokens.alive()), (0, 0));
}

#[test]
fn order_rules_hold() -> Result<(), OrderError> {
    let editor = Editor::default();
    let asked = editor.on_asked();
    asked.listen().last().connect(async || 5)?;
    asked.listen().after("middle").connect_once(async || 4)?;
    asked.listen().id("middle").connect(async || 3)?;
    asked.listen().before("middle").connect(async || 2)?;
    asked.listen().first().connect(async || 1)?;
    assert!(asked.listen().id("middle").connect(async || 0).is_err());
    assert_eq!(editor.ask(), [1, 2, 3, 4, 5]);
    Ok(())
}

#[test]
fn a_connection_set_disconnects_it() {
    let editor = Editor::default();
    let set = ConnectionSet::new();
    set.add(editor.answer(1));
    assert_eq!(editor.ask(), [1]);
    drop(set);
    assert_eq!(editor.ask(), [0; 0]);
}

#[test]
fn a_listener_may_emit_again() {
    let editor = Editor::default();
    let handle = editor.emitter();
    editor.on_edit().connect(async move |text| {
        text.push('x');
        if text.len() < 3 {
            handle.on_edit(text).await;
        }
    });
    let mut text = String::new();
    block_on(editor.emit().on_edit(&mut text));
    assert_eq!(text, "xxx");
}

#[test]
fn only_sync_clones_a_listener_and_once_for_each_call() {
    struct Counted(Log<()>);

    impl Clone for Counted {
        fn clone(&self) -> Self {
            self.0.push(());
            Self(self.0.clone())
        }
    }

    let (editor, clones) = (Editor::default(), Log::new());
    let [repeated, once] = [(); 2].map(|()| Counted(clones.clone()));
    editor.on_asked().connect(async move || {
        let _kept = &repeated;
        1
    });
    editor.on_asked().connect_once(async move || {
        drop(once);
        2
    });
    assert_eq!([editor.ask(), editor.ask()].concat(), [1, 2, 1]);
    assert_eq!(clones.take().len(), if IS_SYNC { 2 } else { 0 });
}
