//! What the option `reflect` generates.

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::ControlFlow;

use super::flavour::{Reflect, State};
use crate::support::Log;

/// Not `Debug`.
struct Secret;

declare! {
    #[signals(
        reflect,
        /// Typed.
        ///
        ///     Indented.
        r#type(text: Cow<'_, str>, &mut Vec<u8>, &dyn Debug),
        #[doc = concat!("Com", "puted.")]
        on_key(char) -> ControlFlow<()>,
        #[deprecated] pub on_validate() -> bool,
        pub(self) on_secret(Secret),
        #[cfg(not(test))] on_absent(Missing),
    )]
    #[derive(Default)]
    pub(crate) struct Editor {
        signals: EditorSignals,
        /// The zoom.
        #[signals(state)] zoom: State<u8>,
    }
}

#[test]
fn it_lists_what_is_as_visible_as_the_struct() {
    let editor: &dyn Reflect = &Editor::default();
    let listed: Vec<_> = editor.signals().iter().map(|s| (s.name, s.args, s.docs)).collect();
    let expected: [(&str, &[&str], &str); 4] = [
        ("type", &["Cow<'_, str>", "&mut Vec<u8>", "&dyn Debug"], "Typed.\n\n    Indented."),
        ("on_key", &["char"], "Computed."),
        ("on_validate", &[], ""),
        ("zoom", &["u8", "u8"], "The zoom."),
    ];
    assert_eq!(listed, expected);
    assert!(editor.connect_by_name("on_secret", |_| ()).is_err());
}

#[test]
fn it_observes_one_signal_by_name() {
    let (editor, log) = (Editor::default(), Log::default());
    let write = log.writer();
    editor.connect_by_name("type", move |args| write(format!("{args:?}"))).unwrap();
    editor.emit().r#type("a".into(), &mut vec![1], &2.5);
    editor.zoom.set(1);
    assert_eq!(log.take(), ["[\"a\", [1], 2.5]"]);
    assert_eq!(editor.connect_by_name("tipe", |_| ()).unwrap_err().nearest, Some("type"));
}

#[test]
fn it_observes_all_and_adds_no_reply() {
    let (editor, log) = (Editor::default(), Log::default());
    let write = log.writer();
    let connection = editor.connect_all(move |name, args| write(format!("{name}{args:?}")));
    assert_eq!(editor.emit().on_key('k'), ControlFlow::Continue(()));
    assert!(editor.emit().on_validate().is_empty());
    editor.emit().on_secret(Secret);
    editor.zoom.set(2);
    connection.disconnect();
    editor.zoom.set(3);
    assert_eq!(log.take(), ["on_key['k']", "on_validate[]", "zoom[2, 0]"]);
}

#[test]
fn a_generic_struct_reflects_when_its_arguments_are_debug() {
    declare! {
        #[signals(reflect, on_items(&'a T, Vec<&T>), #[cfg(test)] on_last(Option<&T>))]
        struct View<'a, T: ?Sized, Unused> { signals: ViewSignals<'a, T, Unused> }
    }
    assert!(!implements!(View<'static, Secret, u8>: Reflect));
    let (local, log) = (String::from("a"), Log::default());
    let (view, write) = (View::<str, Secret> { signals: ViewSignals::new() }, log.writer());
    view.connect_all(move |_, args| write(format!("{args:?}")));
    view.emit().on_items(&local, vec![&local]);
    assert_eq!(log.take(), ["[\"a\", [\"a\"]]"]);
}

#[test]
fn a_struct_may_reflect_nothing_or_itself() {
    declare! { #[signals(reflect)] struct Empty {} }
    declare! {
        #[signals(reflect, on_changed(&Self))]
        #[derive(Debug, Default)]
        struct Cell<T> { signals: CellSignals<T> }
    }
    assert_eq!(Empty {}.signals(), []);
    assert_eq!(Cell::<u8>::default().signals()[0].args, ["&Self"]);
}
