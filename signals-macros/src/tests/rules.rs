//! Each rule from both sides: what it refuses, and the nearest thing that it accepts.
//!
//! `ui-tests/` has the full texts and where they point.

use proc_macro2::{TokenStream, TokenTree};

use crate::pipeline;

/// The messages of the `compile_error!`s at the top of an expansion.
fn errors(output: TokenStream) -> Vec<String> {
    let tokens: Vec<TokenTree> = output.into_iter().collect();
    let message = |window: &[TokenTree]| match window {
        [TokenTree::Ident(name), _, TokenTree::Group(text)] if name == "compile_error" => {
            Some(syn::parse2::<syn::LitStr>(text.stream()).unwrap().value())
        }
        _ => None,
    };
    tokens.windows(3).filter_map(message).collect()
}

/// An empty `expected` means no error.
#[track_caller]
fn assert_says(output: TokenStream, expected: &str, input: &str) {
    match errors(output).as_slice() {
        [] if expected.is_empty() => {}
        [only] if !expected.is_empty() && only.contains(expected) => {}
        found => panic!("`{input}` gave {found:?}, not {expected:?}"),
    }
}

#[track_caller]
fn attribute(list: &str, item: &str, expected: &str) {
    let output = pipeline::attribute(list.parse().unwrap(), item.parse().unwrap());
    assert_says(output, expected, &format!("#[signals({list})] {item}"));
}

#[track_caller]
fn list(list: &str, expected: &str) {
    attribute(list, "struct A<'a> {}", expected);
}

#[track_caller]
fn derive(item: &str, expected: &str) {
    assert_says(pipeline::derive(item.parse().unwrap()), expected, item);
}

#[track_caller]
fn shape(listener: &str, expected: &str) {
    let output = pipeline::shape(format!("runtime; {listener}").parse().unwrap());
    assert_says(output, expected, listener);
}

#[test]
fn reserved_names() {
    for name in ["emit", "r#emit", "emitter", "new", "clone", "owner_is_gone"] {
        list(&format!("{name}()"), "reserved");
    }
    for name in ["connect_by_name", "connect_all", "signals"] {
        list(&format!("{name}()"), "");
        list(&format!("reflect, {name}()"), "reserved");
    }
    list("reflect, r#type(), sync(), state()", "");
    attribute("", "struct A { #[signals(state)] emit: State<u8> }", "reserved");
}

#[test]
fn duplicate_names() {
    list("a(), r#a(u8)", "twice");
    list("#[cfg(x)] a(), a()", "twice");
    list("a(), #[cfg(x)] a()", "twice");
    list("#[cfg(x)] a(), #[cfg(y)] a(), #[cfg(x)] a()", "twice");
    list("#[cfg(x)] a(), #[cfg(not(x))] a(), b()", "");
    attribute("a()", "struct A { #[signals(state)] a: State<u8> }", "twice");
    attribute("a()", "#[signals(a())] struct A {}", "twice");
}

#[test]
fn arguments() {
    list(&format!("a({})", "u8,".repeat(12)), "");
    list(&format!("a({})", "u8,".repeat(13)), "this one has 13");
    list("a(x: u8, r#x: u8)", "two arguments");
    list("a(x: u8, y: u8, _: u8, _: u8)", "");
    for unsized_type in ["str", "[u8]", "dyn Debug", "(str)"] {
        list(&format!("a({unsized_type})"), "by value");
        list(&format!("a(&{unsized_type}, Box<{unsized_type}>)"), "");
    }
    list("a(Vec<impl Debug>)", "impl Trait");
    list("a(Vec<_>)", "inferred");
    list("a(&self)", "&Self");
    list("a(&Self, self::Event)", "");
}

#[test]
fn lifetimes() {
    list("a(&'b str)", "no lifetime `'b`");
    list("a() -> Cow<'b, str>", "no lifetime `'b`");
    list("a(&'a str, &'static str, Cow<'_, str>, &dyn for<'b> Fn(&'b str)) -> &'a str", "");
}

#[test]
fn replies() {
    for borrowed in ["&str", "Cow<'_, str>", "ControlFlow<&u8>"] {
        list(&format!("a(&str) -> {borrowed}"), "cannot borrow");
    }
    list("a() -> &'static str, b() -> fn(&str) -> &str, c() -> Box<dyn Fn(&str)>", "");
    list("a() -> str", "needs a size");
    list("a() -> impl Debug", "impl Trait");
    list("a() -> ControlFlow<u8, u8>", "cannot carry");
    list("a() -> ControlFlow<u8, ()>, b() -> Result<u8, u8>, c() -> ControlFlow", "");
}

#[test]
fn shapes() {
    shape("fn(&mut u8, &'x str) -> bool", "");
    shape("fn(&u8, u16)", "write `&u16`");
    shape("fn(&impl Debug)", "impl Trait");
    shape("fn(&str) -> &str", "cannot borrow");
}

#[test]
fn kinds_of_item() {
    for (item, expected) in [
        ("enum A {}", "holds this enum"),
        ("union A { b: u8 }", "holds this union"),
        ("#[repr(C, packed(2))] struct A { b: ASignals }", "packed"),
        ("#[repr(C, align(8))] #[other(packed)] struct A { b: ASignals }", ""),
    ] {
        attribute("a()", item, expected);
        derive(&format!("#[signals(a())] {item}"), expected);
    }
    attribute("a()", "struct A(u8);", "tuple struct");
    attribute("a()", "struct A;", "unit struct");
    attribute("sync", "struct A;", "");
}

#[test]
fn the_added_field() {
    attribute("a()", "struct A { r#signals: u8 }", "in a field `signals`");
    attribute("a(), field = \"b\"", "struct A { b: u8 }", "in a field `b`");
    attribute("a()", "struct A<T> { r#signals: self::ASignals<T> }", "");
    attribute("a()", "struct A { pub signals: ASignals }", "no more visible");
    attribute("a(), signals_type = \"B\"", "struct A { signals: ASignals }", "is not a `B`");
    attribute("a(), field = \"b\"", "struct A { signals: u8 }", "");
    attribute("", "struct A { signals: u8 }", "");
}

#[test]
fn the_field_under_the_derive() {
    derive("#[signals(a())] struct A<'a, T: Eq> { b: u8 }", "add `signals: ASignals<'a, T>`");
    derive("#[signals(a())] struct A(BSignals);", "needs a field");
    derive("#[signals(a())] struct A(ASignals, ASignals);", "only one field");
    derive("#[signals(a(), field = \"b\")] struct A { b: ASignals }", "remove the option");
    derive("#[signals(a())] struct A(u8, self::ASignals);", "");
    derive("struct A { #[signals(state)] b: State<u8> }", "");
}

#[test]
fn fields_that_can_emit_are_the_owners() {
    derive("#[signals(a())] struct A(pub(crate) ASignals);", "no more visible");
    derive("#[signals(a(), owner = \"pub(crate)\")] struct A(pub(crate) ASignals);", "");
    derive("#[signals(a(), owner = \"pub(crate)\")] struct A(pub ASignals);", "no more visible");
    let state = "struct A { #[signals(state)] pub(super) b: State<u8> }";
    attribute("", state, "no more visible");
    attribute("owner = \"pub(super)\"", state, "");
    attribute("owner = \"pub\"", state, "would let anyone emit");
}

#[test]
fn values_of_options() {
    for option in ["field = Self", "field = \"fn\"", "crate = \"a<b>\"", "remote = a::<b>"] {
        list(&format!("{option}, a()"), "is written like");
    }
    list("field = \"r#fn\", crate = crate::b, remote = \"::c\", a()", "");
}

#[test]
fn a_wrong_value_is_reported_with_its_cause() {
    list("field = 1, a()", "`field = \"events\"`\n`1` is not a name");
    list("field, a()", "it needs a name as its value");
    list("sync = true, a()", "it takes no value");
    list("owner = \"crate\", a()", "`crate` is not a visibility");
    list("remote = \"a b\", a()", "`a b` is not a path");
    list("crate = \"a<b>\", a()", "no generic arguments");
}

#[test]
fn an_arrays_length_is_not_held_to_the_rules_of_its_type() {
    let length = "{ let _: Option<_> = Some(&'a'); 'b: { size_of::<&u8>() } }";
    attribute(&format!("remote, a([u8; {length}])"), "struct A {}", "");
    let state = "struct A { #[signals(state)] a: State<u8> }";
    attribute(&format!("b: [u8; {length}] = |a| [*a; 8]"), state, "");
}

#[test]
fn marks_of_a_field() {
    for (marks, expected) in [
        ("#[signals(latest, state,)] #[signals(optional)]", ""),
        ("#[signals(sate)]", "did you mean `state`?"),
        ("#[signals(state, on_changed())]", "only `latest` and `optional`"),
        ("#[signals(state)] #[signals(state)]", "`state` is given twice"),
        ("#[signals(state = true)]", "expected `,`"),
        ("#[signals(latest)]", "a field takes only"),
        ("#[signals = \"state\"]", "a field takes only"),
        ("#[signals]", "a field takes only"),
    ] {
        attribute("remote", &format!("struct A {{ {marks} b: State<u8> }}"), expected);
    }
}

#[test]
fn names_of_generated_types() {
    for option in ["signals_type", "emitter_type", "mirror_type"] {
        let named = |name: &str, expected| {
            let list = format!("remote, {option} = {name}, a()");
            attribute(&list, "struct A<T, const N: usize> {}", expected);
        };
        named("\"B\"", "");
        named("B", "");
        named("\"r#A\"", "the name of the struct");
        named("T", "a generic parameter");
        named("N", "a generic parameter");
        for malformed in ["\"b::B\"", "\"\"", "Self", "\"fn\"", "1"] {
            named(malformed, "is written like");
        }
    }
    list("signals_type = B, emitter_type = B, a()", "another generated type");
    list("signals_type = AEmitter, a()", "another generated type");
    list("signals_type = AEmitter, emitter_type = ASignals, a()", "");
    list("remote, emitter_type = AMirror, a()", "another generated type");
    list("emitter_type = AMirror, a()", "");
    list("mirror_type = B, a()", "only `remote`");
    list("typescript, a()", "add the option `remote`");
    list("remote, typescript, a()", "");
    list("helpers(), signals_type(u8), emitter_type(), mirror_type()", "");
}

#[test]
fn helpers_are_as_visible_as_the_owner() {
    list("helpers = \"pub(super)\", owner = \"pub(crate)\", a()", "at least as visible");
    list("helpers = \"pub(crate)\", owner = \"pub(crate)\", a()", "");
    list("helpers = \"pub(self)\", a()", "");
    list("helpers = \"crate::b\", a()", "is written like");
}

#[test]
fn a_slip_in_the_list_is_one_error() {
    list("a() b()", "expected `,`");
    list("a(); b()", "expected `,`");
    list("sync a()", "expected `,`");
    list("field = \"b\" a()", "expected `,`");
    list("a() -> Vec<u8, b()", "not complete");
    list("a(u8 u8), b()", "expected `,`");
    list("a(Vec<(u8 u8)>), b()", "expected");
}

#[track_caller]
fn with_states(list: &str, expected: &str) {
    let fields = "#[signals(state)] width: State<u8>, #[signals(state)] r#in: State<u8>, plain: u8";
    attribute(list, &format!("struct A {{ {fields} }}"), expected);
}

#[test]
fn a_computed_entrys_inputs() {
    with_states("a: u8 = |b, r#in| 1, b: u8 = |r#width| 1", "");
    with_states("a: u8 = |widht| 1, b: u8 = |a| 1", "did you mean `width`?");
    with_states("a: u8 = |other| 1", "its inputs can be `width`, `r#in`");
    with_states("a: u8 = |plain| 1", "is a plain field");
    with_states("b(), a: u8 = |b| 1", "is a signal");
    with_states("changed = \"b\", a: u8 = |b| 1", "is a signal");
    with_states("a: u8 = || 1", "has no inputs");
    with_states("a: u8 = |width, width| 1", "named twice");
    with_states("a: u8 = |(width, _)| 1", "take its value apart in the body");
    list("a: u8 = |b| 1", "mark a field");

    for (count, expected) in [(12, ""), (13, "at most 12 inputs")] {
        let names: Vec<_> = (0..count).map(|index| format!("b{index}")).collect();
        let entries: String = names.iter().map(|name| format!("{name}: u8 = |width| 1,")).collect();
        with_states(&format!("{entries} a: u8 = |{}| 1", names.join(",")), expected);
    }
}

#[test]
fn cycles() {
    with_states("a: u8 = |a| 1", "`a` -> `a`;");
    with_states("a: u8 = |b| 1, b: u8 = |c| 1, c: u8 = |width, b| 1", ": `b` -> `c` -> `b`;");
    with_states("a: u8 = |b, c| 1, b: u8 = |c| 1, c: u8 = |width| 1", "");
}

#[test]
fn a_computed_entrys_type_and_closure() {
    with_states("a = |width, r#in| 1, b()", "needs its type");
    with_states("a: _ = |width| 1", "cannot be inferred");
    with_states("a: &str = |width| 1", "cannot borrow");
    with_states("a: &'static str = |width| 1", "");
    with_states("a: str = |width| 1", "needs a size");
    with_states("a: Vec<u8 = |width| 1, b()", "each `<` closed");
    with_states("a: u8 = 1", "is a closure");
    with_states("a: u8 = async |width| 1", "remove `async`");
    with_states("a: u8 = |width, r#in| 1 +, b()", "is malformed");
    with_states("a: u8 = |width| m!(self.plain)", "cannot use `self`");
    with_states("a: u8 = |width| self::f(Self::B)", "");
    with_states("width: u8 = |r#in| 1", "width");
}

#[test]
fn the_options_over_all_fields() {
    with_states("changed = \"a\", clone, assign, changed(), call(u8)", "");
    with_states("changed = \"width\"", "width");
    with_states("assign(u8)", "");
    with_states("assign, assign(u8)", "reserved");
    list("changed = \"a\"", "would never fire");
    attribute("clone", "#[derive(Clone)] struct A {}", "remove `Clone`");
}

#[test]
fn calls() {
    list("remote, call a(u8, b: &str) -> u8, call c()", "");
    list("call(u32), call_me()", "");
    list("remote, call(u32)", "");
    list("remote, call call()", "");
    list("remote, pub(self) call(), call a()", "is reserved");
    attribute("remote, pub(self) call(), call a()", "pub struct A {}", "");
    list("call a(), call b()", "add the option `remote`");
    list("remote, a(), call a()", "declared twice");
    list("remote, async call a()", "remove `async`");
    list("remote, pub call a()", "as visible as its struct");
    list("remote, call a(&mut u8)", "return the new value");
    list("remote, call a(&'a u8)", "remove the lifetime");
    list("remote, call a() -> &str", "a reply cannot borrow");
    list("remote, call a() -> &'static str", "use an owned type");
    list("remote, call siginit()", "the name of the handshake");
    list("remote, a(), mirror_type = ACalls", "");
    list("remote, call a(), mirror_type = ACalls", "another generated type");
}

#[test]
fn optional_entries() {
    list("remote, optional a(u8), optional b() -> u8, optional call c(), optional optional()", "");
    list("optional(u32), optional_a()", "");
    list("optional a(), optional b()", "add the option `remote`");
    list("optional call a()", "add the option `remote`");
    list("remote, call optional a()", "write `optional call name(..)`");
    attribute("remote, pub(self) optional a()", "pub struct A {}", "no mirror has it");
    let state = "struct A { #[signals(state, optional)] a: State<u8> }";
    attribute("remote, optional b: u8 = |a| *a, optional: u8 = |a| *a", state, "");
    attribute("", state, "add the option `remote`");
}

#[test]
fn latest_is_for_a_state_of_a_remote_struct() {
    let item = |ty| format!("struct A {{ #[signals(state, latest)] a: {ty} }}");
    attribute("remote", &item("State<u8>"), "");
    attribute("", &item("State<u8>"), "add the option `remote`");
    attribute("remote", &item("StateVec<u8>"), "needs every splice");
}
