//! The line that shows an accessor's listener.

use crate::pipeline;

#[track_caller]
fn assert_shows(list: &str, fields: &str, listener: &str) {
    let item = format!("struct View<T> {{ {fields} }}");
    let output = pipeline::attribute(list.parse().unwrap(), item.parse().unwrap()).to_string();
    assert!(output.replace("\\'", "'").contains(&format!("Listener: `{listener}`")), "{output}");
}

#[test]
fn it_has_the_declared_names_and_the_borrowed_types() {
    assert_shows("a()", "", "||");
    assert_shows("a(from: u32, to: u32)", "", "|from: &u32, to: &u32|");
    assert_shows("a(&str, r#type: &mut T) -> bool", "", "|_: &str, r#type: &mut T| -> bool");
    assert_shows("a(&'static str, Cow<'_, str>)", "", "|_: &'static str, _: &Cow<'_, str>|");
    assert_shows("a(&mut dyn Write, &dyn Debug)", "", "|_: &mut (dyn Write + '_), _: &dyn Debug|");
    assert_shows("a(owner: &Self)", "", "|owner: &View<T>|");
    assert_shows("", "#[signals(state)] a: State<Vec<T>>", "|new: &Vec<T>, old: &Vec<T>|");
    let list = "#[signals(state)] a: StateVec<T>";
    assert_shows("", list, "|at: &usize, removed: &[T], added: &[T]|");
    assert_shows("b: usize = |a| a.len()", list, "|new: &usize, old: &usize|");
}
