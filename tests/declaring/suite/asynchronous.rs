//! What `async` entries generate.

use std::borrow::Cow;
use std::fmt::Display;

use futures::executor::block_on;

use super::flavour::{AsyncSignal, Reflect};

declare! {
    #[signals(
        reflect,
        on_plain(u8),
        /// Takes nothing.
        pub(crate) async on_none() -> u8,
        async r#type(text: &mut String, Cow<'_, str>, &(dyn Display + Sync)),
        async on_twelve(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, last: &str) -> String,
        async sync(&str) -> usize,
        #[cfg(not(test))] async on_absent(Missing),
    )]
    #[derive(Default)]
    pub(crate) struct Editor {
        signals: EditorSignals,
    }
}

declare! {
    #[signals(remote, on_sent(u8), pub(self) async on_local(&mut u8))]
    #[derive(Default)]
    pub(crate) struct Exported {
        signals: ExportedSignals,
    }
}

declare! {
    #[signals(async on_pushed(T) -> T)]
    #[derive(Default)]
    struct Stack<T: 'static> {
        signals: StackSignals<T>,
    }
}

#[test]
fn closures_infer_every_kind_of_argument() {
    let editor = Editor::default();
    editor.on_none().connect(async || 7);
    assert_eq!(block_on(editor.emit().on_none()), [7]);

    editor.r#type().connect(async |text, word, number| text.push_str(&format!("{word}{number}")));
    editor.r#type().connect_once(async |text, word, _| text.push_str(word));
    let (mut text, word) = (String::new(), String::from("a"));
    block_on(editor.emitter().r#type(&mut text, Cow::Borrowed(&word), &1));
    assert_eq!(text, "a1a");

    editor.on_twelve().connect(async |a, _, _, _, _, _, _, _, _, _, k, l| format!("{a} {k} {l}"));
    let emit = editor.emit().on_twelve(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, "12");
    assert_eq!(block_on(emit), ["1 11 12"]);
}

#[test]
fn an_async_fn_is_a_listener() {
    async fn length(text: &str) -> usize {
        text.len()
    }
    #[allow(clippy::ptr_arg, reason = "the signal lends a `Cow`")]
    async fn append(text: &mut String, word: &Cow<'_, str>, _: &(dyn Display + Sync)) {
        text.push_str(word);
    }

    let editor = Editor::default();
    let signal: &AsyncSignal<fn(&str) -> usize> = editor.sync();
    signal.connect(length);
    signal.connect_once(length);
    assert_eq!(block_on(editor.emit().sync("abc")), [3, 3]);

    editor.r#type().connect(append);
    let mut text = String::new();
    block_on(editor.emit().r#type(&mut text, "a".into(), &1));
    assert_eq!(text, "a");
}

#[test]
fn reflection_omits_them() {
    let editor = Editor::default();
    assert_eq!(Reflect::signals(&editor).len(), 1);
    assert!(editor.connect_by_name("on_none", |_| {}).is_err());
    editor.connect_all(|_, _| {});
    assert!(editor.on_plain().has_listeners() && !editor.on_none().has_listeners());
}

#[test]
fn a_less_visible_one_stays_local_beside_remote() {
    let (exported, mut count) = (Exported::default(), 1);
    exported.on_local().connect(async |count| *count += 1);
    block_on(exported.emit().on_local(&mut count));
    assert_eq!(count, 2);
}

#[test]
fn a_static_parameter_is_an_argument_and_a_reply() {
    let stack = Stack::<u8>::default();
    stack.on_pushed().connect(async |item| item + 1);
    assert_eq!(block_on(stack.emit().on_pushed(1)), [2]);
}
