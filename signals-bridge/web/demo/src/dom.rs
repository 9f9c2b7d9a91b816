//! The little that the demo does to its page. Text is always set as text, never as HTML.

use signals_bridge::Error;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{Document, Element, Event, HtmlInputElement};

/// The lines that a list keeps.
const MAX_LINES: u32 = 200;

fn document() -> Document {
    web_sys::window().and_then(|window| window.document()).expect("this runs in a page")
}

fn element(id: &str) -> Element {
    document().get_element_by_id(id).expect("index.html has this id")
}

pub fn input(id: &str) -> HtmlInputElement {
    element(id).unchecked_into()
}

pub fn set_text(id: &str, text: &str) {
    element(id).set_text_content(Some(text));
}

pub fn show_failure(id: &str, outcome: Result<(), Error>) {
    if let Err(error) = outcome {
        set_text(id, &error.to_string());
    }
}

pub fn add_line(id: &str, text: &str) {
    let (list, line) = (element(id), document().create_element("li").expect("`li` is a tag"));
    line.set_text_content(Some(text));
    list.append_child(&line).expect("a list takes a new line");
    if let Some(first) = list.first_element_child()
        && list.child_element_count() > MAX_LINES
    {
        first.remove();
    }
    list.set_scroll_top(list.scroll_height());
}

pub fn on_submit(id: &str, handler: impl Fn() + 'static) {
    let handler = Closure::<dyn Fn(Event)>::new(move |event: Event| {
        event.prevent_default();
        handler();
    });
    element(id)
        .add_event_listener_with_callback("submit", handler.into_js_value().unchecked_ref())
        .expect("the listener is a function");
}
