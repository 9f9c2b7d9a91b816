//! What each kind of entry takes, lends and returns.

use std::any::Any;
use std::borrow::Cow;
use std::fmt::{Debug, Write};
use std::ops::ControlFlow;

use super::flavour::{Emitter, Signal};
use crate::support::Log;

/// Neither `Clone` nor `Debug`.
struct Key(char);
struct Token<'a>(&'a str);
struct CloseEvent {
    vetoes: u32,
}

declare! {
    #[signals(
        on_closed(),
        on_renamed(from: String, to: String),
        on_typed(&str),
        on_moved(&Self, i32),
        on_closing(&mut CloseEvent),
        on_token(Token<'_>, &[&str], &dyn Debug),
        on_key(Key) -> ControlFlow<char>,
        on_validate(&str) -> bool,
    )]
    #[derive(Default)]
    struct Button { signals: ButtonSignals, label: String }
}

#[test]
fn values_are_lent_to_listeners() {
    let (button, log) = (Button::default(), Log::default());
    let (closed, renamed) = (log.writer(), log.writer());
    button.on_closed().connect(move || closed("closed".into()));
    button.on_renamed().connect(move |from: &String, to: &String| renamed(format!("{from}>{to}")));
    button.emit().on_renamed("a".into(), "b".into());
    button.emit().on_closed();
    assert_eq!(log.take(), ["a>b", "closed"]);
}

#[test]
fn a_reference_reaches_listeners_without_a_copy() {
    let (button, log) = (Button { label: "Save".into(), ..Button::default() }, Log::default());
    let (typed, moved) = (log.writer(), log.writer());
    button.on_typed().connect(move |text| typed(format!("{:p}", text.as_ptr())));
    button.on_moved().connect(move |owner, x| moved(format!("{} {}", owner.label, x.abs())));
    button.emit().on_typed(&button.label);
    button.emit().on_moved(&button, -3);
    assert_eq!(log.take(), [format!("{:p}", button.label.as_ptr()), "Save 3".into()]);
}

#[test]
fn each_listener_sees_the_changes_to_a_mutable_argument() {
    let (button, mut event) = (Button::default(), CloseEvent { vetoes: 1 });
    button.on_closing().connect(|event| event.vetoes += 1);
    button.on_closing().connect(|event| event.vetoes *= 10);
    button.emit().on_closing(&mut event);
    assert_eq!(event.vetoes, 20);
}

#[test]
fn arguments_may_borrow_from_locals() {
    let (button, log) = (Button::default(), Log::default());
    let write = log.writer();
    button.on_token().connect(move |token, words, any| {
        write(format!("{} {} {any:?}", token.0, words.join("+")));
    });
    let local = String::from("x");
    button.emit().on_token(Token(&local), &[&local, "y"], &Some(&local));
    assert_eq!(log.take(), ["x x+y Some(\"x\")"]);
}

#[test]
fn the_first_break_stops_the_rest() {
    let (button, log) = (Button::default(), Log::default());
    assert_eq!(button.emit().on_key(Key('q')), ControlFlow::Continue(()));
    let write = log.writer();
    button.on_key().connect(|key| match key.0 {
        'q' => ControlFlow::Break('Q'),
        _ => ControlFlow::Continue(()),
    });
    button.on_key().connect(move |key| {
        write(key.0.into());
        ControlFlow::Continue(())
    });
    assert_eq!(button.emit().on_key(Key('q')), ControlFlow::Break('Q'));
    assert_eq!(button.emit().on_key(Key('a')), ControlFlow::Continue(()));
    assert_eq!(log.take(), ["a"]);
}

#[test]
fn other_replies_are_collected_in_order() {
    let button = Button::default();
    assert!(button.emit().on_validate("a").is_empty());
    button.on_validate().connect(|text| text.is_empty());
    button.on_validate().connect(|text| text.is_ascii());
    assert_eq!(button.emit().on_validate("a"), [false, true]);
}

#[test]
fn control_flow_is_known_by_its_spelling() {
    type Flow = std::ops::ControlFlow<u8>;
    #[derive(Debug, PartialEq)]
    struct ControlFlow;
    declare! {
        #[signals(by_path() -> std::ops::ControlFlow<u8, ()>, by_alias() -> Flow)]
        #[signals(namesake() -> ControlFlow, unit() -> ())]
        #[derive(Default)]
        struct Source { signals: SourceSignals }
    }
    let source = Source::default();
    source.by_path().connect(|| Flow::Break(1));
    source.by_alias().connect(|| Flow::Break(2));
    source.namesake().connect(|| ControlFlow);
    assert_eq!(source.emit().by_path(), Flow::Break(1));
    assert_eq!(source.emit().by_alias(), [Flow::Break(2)]);
    assert_eq!(source.emit().namesake(), [ControlFlow]);
    let (): () = source.emit().unit();
}

#[test]
fn a_field_emits_while_another_is_borrowed_mutably() {
    let mut button = Button::default();
    let typed = button.on_typed().record();
    let label = &mut button.label;
    label.push('a');
    button.signals.on_typed.emit(label);
    label.push('b');
    assert_eq!(typed.take(), ["a"]);
}

#[test]
fn the_generated_items_have_the_documented_types() {
    const fn fresh() -> ButtonSignals {
        ButtonSignals::new()
    }
    let button = Button { signals: fresh(), label: String::new() };
    let field: &Emitter<fn(&String, &String)> = &button.signals.on_renamed;
    let accessor: fn(&Button) -> &Signal<_> = Button::on_renamed;
    assert!(std::ptr::eq(field.signal(), accessor(&button)));
    assert_eq!(size_of::<ButtonSignals>(), 8 * size_of::<Emitter<fn()>>());
}

#[test]
fn twelve_arguments_keep_their_order() {
    declare! {
        #[signals(plain(first: u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8))]
        #[signals(mixed(&mut Vec<u8>, u8, u8, u8, u8, u8, u8, u8, u8, u8, Option<&u8>, &'static u8))]
        #[derive(Default)]
        struct Row { signals: RowSignals }
    }
    let (row, mut heard) = (Row::default(), Vec::new());
    let plain = row.plain().record();
    row.emit().plain(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
    assert_eq!(plain.take(), [(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)]);

    row.mixed().connect(|heard, a, b, c, d, e, f, g, h, i, j, k| {
        heard.extend([a, b, c, d, e, f, g, h, i, j.unwrap(), k]);
    });
    row.emit().mixed(&mut heard, 1, 2, 3, 4, 5, 6, 7, 8, 9, Some(&10), &11);
    assert_eq!(heard, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
}

#[test]
fn lifetimes_work_at_any_depth() {
    declare! {
        #[signals(
            text(Cow<'_, str>, &'_ str, &'static str) -> &'static str,
            objects(&dyn Any, &mut dyn Write, &(dyn Fn(&str) -> usize + Send), Box<dyn Debug + '_>),
            pointer(fn(&str) -> &str, for<'x> fn(&'x u8) -> u8) -> usize,
            hidden(&dyn Fn(Token), Option<fn(Token)>),
            swap(&mut Token<'_>, &mut Token<'_>, &mut Token<'_>, &mut Token<'_>, &mut Token<'_>),
        )]
        #[derive(Default)]
        struct Source { signals: SourceSignals }
    }
    let (source, local, mut out) = (Source::default(), String::from("ab"), String::new());
    source.text().connect(|cow, text, forever| if cow == text { forever } else { "differ" });
    assert_eq!(source.emit().text(Cow::Borrowed(&local), &local, "kept"), ["kept"]);

    source.objects().connect(|any, out, count, boxed| {
        write!(out, "{:?} {} {boxed:?}", any.downcast_ref::<u8>(), count("c")).unwrap();
    });
    source.emit().objects(&7_u8, &mut out, &|text| text.len() + local.len(), Box::new(&local));
    assert_eq!(out, "Some(7) 3 \"ab\"");

    source.pointer().connect(|trim, read| trim(" a ").len() + usize::from(read(&1)));
    assert_eq!(source.emit().pointer(str::trim, |byte| *byte), [2]);

    source.swap().connect(|_, _, _, _, last| last.0 = &last.0[1..]);
    let [mut a, mut b, mut c, mut d, mut e] = [(); 5].map(|()| Token(&local));
    source.emit().swap(&mut a, &mut b, &mut c, &mut d, &mut e);
    assert_eq!((d.0, e.0), ("ab", "b"));
}

#[test]
fn functions_listen_to_trait_objects() {
    declare! {
        #[signals(on_log(&mut dyn Write, &dyn Debug))]
        #[derive(Default)]
        struct Source { signals: SourceSignals }
    }
    fn print(out: &mut (dyn Write + '_), value: &dyn Debug) {
        write!(out, "{value:?}").unwrap();
    }
    let (source, mut out) = (Source::default(), String::new());
    source.on_log().connect(print);
    source.on_log().connect(|out: &mut (dyn Write + '_), value: &dyn Debug| print(out, value));
    source.emit().on_log(&mut out, &1);
    assert_eq!(out, "11");
}

#[test]
fn entries_carry_attributes_and_raw_names() {
    declare! {
        #[signals(
            r#type(r#fn: u8, _: u8, arg1: u8),
            #[cfg(test)] twin(u8),
            #[cfg(not(test))] twin(Missing),
            /// Documented.
            #[deprecated = "the owner still emits it without a warning"]
            pub(crate) old(),
        )]
        #[derive(Default)]
        struct Source { signals: SourceSignals }
    }
    let source = Source::default();
    #[expect(deprecated)]
    let old = source.old().record();
    let (raw, twin) = (source.r#type().record(), source.twin().record());
    source.emit().r#type(1, 2, 3);
    source.emitter().twin(4);
    source.emit().old();
    assert_eq!((raw.take(), twin.take(), old.take()), (vec![(1, 2, 3)], vec![4], vec![()]));
}
