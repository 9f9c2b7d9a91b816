//! Entries that are spelled alike have one type, which `shape!` names.

use std::any::TypeId;
use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::ControlFlow;

use signals_runtime::shape;

use super::flavour::{Accepts, Connection, Emitter, Signal};

declare! {
    #[signals(on_text(String), on_paint(canvas: &mut String, frame: u32))]
    #[signals(on_token(Cow<'_, str>, &dyn Debug) -> ControlFlow<String>)]
    #[derive(Default)]
    struct Child { signals: ChildSignals }
}

declare! {
    #[signals(text(&String), paint(&mut String, &u32))]
    #[signals(token(Cow<'_, str>, &dyn Debug) -> ControlFlow<String>)]
    #[derive(Default)]
    struct Parent { signals: ParentSignals }
}

#[test]
fn one_signal_forwards_to_another() {
    let (child, parent) = (Child::default(), Parent::default());
    parent.signals.text.forward_from(child.on_text());
    parent.signals.paint.forward_from(child.on_paint());
    parent.signals.token.forward_from(child.on_token());
    let texts = parent.text().record();
    parent.paint().connect(|canvas, frame| canvas.push_str(&frame.to_string()));
    parent.token().connect(|text, more| ControlFlow::Break(format!("{text}{more:?}")));

    let mut canvas = String::new();
    child.emit().on_text("a".into());
    child.emit().on_paint(&mut canvas, 7);
    assert_eq!(texts.take(), ["a"]);
    assert_eq!(child.emit().on_token(Cow::Borrowed(&canvas), &1), ControlFlow::Break("71".into()));
}

#[test]
fn a_trait_exposes_a_signal_of_any_shape() {
    type Painting = shape!(fn(&mut String, &u32));
    trait Painted {
        fn painting(&self) -> &Signal<Painting>;
    }
    impl Painted for Child {
        fn painting(&self) -> &Signal<Painting> {
            self.on_paint()
        }
    }
    let (child, mut canvas) = (Child::default(), String::new());
    (&child as &dyn Painted).painting().connect(|canvas, _| canvas.push('#'));
    child.emit().on_paint(&mut canvas, 0);
    assert_eq!(canvas, "#");
}

#[test]
fn shape_gives_the_plain_type_where_there_is_one() {
    assert_eq!(TypeId::of::<shape!(fn())>(), TypeId::of::<fn()>());
    assert_eq!(TypeId::of::<shape!(fn(&str, &u8) -> u8)>(), TypeId::of::<fn(&str, &u8) -> u8>());
    assert_eq!(TypeId::of::<shape!(fn(event: &mut u8))>(), TypeId::of::<fn(&mut u8)>());
}

#[test]
fn shape_works_with_type_parameters_and_without_a_struct() {
    fn extend<T: Clone + 'static>(items: &mut Vec<T>, item: &T) {
        let adding = Emitter::<shape!(fn(&mut Vec<T>, &Option<&T>))>::new();
        adding.signal().connect(|items, item| items.extend(item.cloned()));
        adding.emit(items, &Some(item));
    }
    let mut items = vec![1];
    extend(&mut items, &2);
    assert_eq!(items, [1, 2]);
}

#[test]
fn a_function_is_generic_over_signals() {
    fn twice<S, F>(signal: &Signal<S>, listener: F) -> [Connection; 2]
    where
        S: Accepts<F> + 'static,
        F: Clone + Send + Sync + 'static,
    {
        [signal.connect(listener.clone()), signal.connect(listener)]
    }
    let (child, mut canvas) = (Child::default(), String::new());
    twice(child.on_paint(), |canvas, frame| canvas.push_str(&frame.to_string()));
    child.emit().on_paint(&mut canvas, 1);
    assert_eq!(canvas, "11");
}

#[test]
fn encoded_arguments_can_be_recorded() {
    let child = Child::default();
    let paints = child.on_paint().record();
    child.emit().on_paint(&mut "a".into(), 1);
    assert_eq!(paints.take(), [("a".to_owned(), 1)]);
}

/// The closures are the lines that `signals-macros` puts in these accessors' docs.
#[test]
fn a_listener_may_be_written_as_the_accessors_docs_show() {
    use std::any::Any;
    use std::fmt::{Debug, Write};

    declare! {
        #[signals(on_paint(canvas: &mut dyn Write, &dyn Debug, owner: &Self) -> bool)]
        #[signals(on_edit(&mut dyn Any))]
        #[derive(Default)]
        struct View { signals: ViewSignals }
    }
    let (view, mut canvas) = (View::default(), String::new());
    view.on_paint().connect(|canvas: &mut (dyn Write + '_), _: &dyn Debug, owner: &View| -> bool {
        write!(canvas, "{}", owner.on_edit().listener_count()).is_ok()
    });
    view.on_edit().connect(|_: &mut (dyn Any + '_)| ());
    assert_eq!(view.emit().on_paint(&mut canvas, &0, &view), [true]);
    assert_eq!(canvas, "1");
}
