//! `Reflect`.

use std::ops::ControlFlow;

use super::flavour::{Reflect, State};
use crate::support::{Log, Tokens, keep};

declare! {
    (
        reflect,
        /// A key went down.
        on_pressed(code: u32, name: &str),
        on_closing() -> bool,
        r#type(&mut Vec<u8>),
        pub(self) on_secret()
    )
    #[derive(Default)]
    pub struct Panel {
        /// How loud it is.
        #[signals(state)]
        volume: State<u8>,
    }
}

#[test]
fn signals_lists_names_types_and_docs_but_no_less_visible_entry() {
    let panel: Box<dyn Reflect> = Box::new(Panel::default());
    let listed: Vec<_> =
        panel.signals().iter().map(|info| (info.name, info.args, info.docs)).collect();
    let expected: [(_, &[&str], _); 4] = [
        ("on_pressed", &["u32", "&str"], "A key went down."),
        ("on_closing", &[], ""),
        ("type", &["&mut Vec<u8>"], ""),
        ("volume", &["u8", "u8"], "How loud it is."),
    ];
    assert_eq!(listed, expected);
}

#[test]
fn connect_by_name_observes_one_signal_or_state() {
    let (panel, log) = (Panel::default(), Log::new());
    let connections = ["on_pressed", "volume"].map(|name| {
        let (object, log): (&dyn Reflect, _) = (&panel, log.clone());
        object.connect_by_name(name, move |args| log.push(format!("{args:?}"))).unwrap()
    });
    panel.emit().on_pressed(13, "enter");
    panel.emit().r#type(&mut vec![1]);
    panel.volume.set(3);
    connections[0].disconnect();
    panel.emit().on_pressed(27, "escape");
    assert_eq!(log.take(), [r#"[13, "enter"]"#, "[3, 0]"]);
}

#[test]
fn connect_all_observes_what_is_listed_and_adds_no_reply() {
    let (panel, log) = (Panel::default(), Log::new());
    let seen = log.clone();
    let connection = panel.connect_all(move |name, args| seen.push(format!("{name}{args:?}")));
    panel.on_closing().connect(|| true);
    assert_eq!(panel.emit().on_closing(), [true]);
    panel.emit().on_secret();
    panel.emit().r#type(&mut vec![1]);
    let muted = connection.mute();
    panel.volume.set(1);
    drop(muted);
    panel.volume.set(2);
    assert_eq!(log.take(), ["on_closing[]", "type[[1]]", "volume[2, 1]"]);

    connection.disconnect();
    assert!(!panel.on_pressed().has_listeners() && !panel.volume().has_listeners());
}

#[test]
fn an_observer_goes_with_the_owner() {
    let (panel, tokens) = (Panel::default(), Tokens::default());
    let token = tokens.token();
    let connection = panel.connect_all(move |_, _| keep(&token));
    drop(panel);
    assert_eq!((connection.is_connected(), tokens.alive()), (false, 0));
}

#[test]
fn an_unknown_name_is_an_error_that_suggests_the_nearest_listed_one() {
    let panel = Panel::default();
    let error = |name| panel.connect_by_name(name, |_| ()).unwrap_err();
    assert_eq!(
        error("on_presed").to_string(),
        "there is no signal named `on_presed`; did you mean `on_pressed`?"
    );
    assert_eq!(error("Volume").nearest, Some("volume"));
    assert_ne!(error("on_secret").nearest, Some("on_secret"));
    assert_eq!(error("").name, "");
    assert!(!panel.on_pressed().has_listeners() && !panel.on_secret().has_listeners());
}

declare! { (reflect, on_key(u8) -> ControlFlow<u8>) #[derive(Default)] pub struct Editor {} }

#[test]
fn observers_hear_an_emit_that_a_listener_breaks_once_each_and_in_order() {
    let (editor, log) = (Editor::default(), Log::new());
    let observe = |name: &'static str| {
        let log = log.clone();
        editor.connect_all(move |_, args| log.push(format!("{name}{args:?}")))
    };
    observe("early");
    editor.on_key().connect_once(|_| ControlFlow::Break(1));
    editor.on_key().connect(|_| ControlFlow::Break(2));
    let (_muted, gone) = (observe("muted").mute(), observe("gone"));
    observe("late");
    editor.on_key().connect(|_| panic!("it comes after a break"));
    let seen = log.clone();
    editor.connect_by_name("on_key", move |args| seen.push(format!("named{args:?}"))).unwrap();
    gone.disconnect();
    for round in [1, 2, 2] {
        assert_eq!(editor.emit().on_key(7), ControlFlow::Break(round));
        assert_eq!(log.take(), ["early[7]", "late[7]", "named[7]"]);
    }
}
