//! No input makes the pipeline panic, or produce tokens that are not Rust.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::pipeline;

/// Lists with their items. Between them they use every part of the grammar.
const SEEDS: [(&str, &str); 9] = [
    (
        r#"sync, reflect, owner = "pub(crate)", field = "events", crate = "a::b",
        #[doc = "Docs."] #[cfg(unix)] #[deprecated] pub(crate) on_a(from: String, &mut T) -> bool"#,
        "#[derive(Serialize)] pub struct A<'a, T: ?Sized + Eq<Self> = u8, const N: usize = 1>
        where Self: Sized { #[signals(state)] b: State<Vec<Self>>, c: &'a T }",
    ),
    (
        "reflect, r#type(Cow<'_, str>, &dyn Debug, &'static [T; 2]) -> ControlFlow<Map<T, u8>>",
        "#[signals(on_b(<Self as Tr>::Id, for<'x> fn(&'x T)))] struct A<T>(u8, ASignals<T>);",
    ),
    (
        "remote, helpers = \"pub(crate)\", signals_type = B, mirror_type = \"C\", on_a(&str, T), on_b() -> ControlFlow<T>, on_c(u8) -> u8",
        "#[repr(C)] #[expect(unused)] pub(super) struct A<T> { #[signals(state)] b: State<T>, signals: B<T> }",
    ),
    (
        r#"reflect, remote, changed = "on_changed", clone, assign, a: Map<T, u8> = |b, r#type| f(b, r#type),
        #[cfg(unix)] #[deprecated] pub(crate) b: bool = move |c: &[T], &r#type| c.len() < r#type"#,
        "struct A<'a, T> { #[signals(state)] c: StateVec<T>, #[signals(state)] r#type: State<&'a u8>,
        #[cfg(unix)] #[deprecated] d: fn() -> Vec<Self> }",
    ),
    (
        "sync, a: <T as Tr>::Id = |b| -> T::Id { Self::f::<T, u8>(b) }, on_c(u8), b: u8 = |a, d| m!(a, d)",
        "struct A<T> { #[signals(state)] d: State<fn(T) -> T>, signals: ASignals<T> }",
    ),
    (
        "sync, remote, mirror_type = B, #[cfg(unix)] call a(&str, b: T) -> Result<Self, u8>, call r#type()",
        "pub struct A<'a, T: Eq = u8, const N: usize = 1> where T: Clone { c: &'a T }",
    ),
    ("clone, assign, on_a()", "struct A<T: ?Sized>(ASignals<T>, #[cfg(unix)] u8, &'static dyn Tr<T>, T);"),
    ("on_a()", "struct A { #[cfg_attr(unix, cfg_attr(test, signals(state)))] b: State<u8> }"),
    ("on_a(&mut dyn Write, &Self)", "#[derive(Signals)] enum A { B(#[signals(state)] u8) }"),
];

const WORDS: &str = r#", ; : :: < > -> = & # ! ? + * | || _ () [] {} 'a '_ 'static Self self fn pub dyn impl
    move async call optional clone assign changed a b mut crate super for as sync remote owner field state emit gen r#fn packed str T 1 "" "pub" "r#" true"#;

#[derive(Clone, Debug)]
enum Change {
    Delete,
    Repeat,
    Insert(&'static str),
    Replace(&'static str),
    Wrap(Delimiter),
}

fn changes() -> impl Strategy<Value = Vec<(Index, Change)>> {
    let word = || select(WORDS.split_whitespace().collect::<Vec<_>>());
    let delimiters = vec![Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace];
    let change = prop_oneof![
        Just(Change::Delete),
        Just(Change::Repeat),
        word().prop_map(Change::Insert),
        word().prop_map(Change::Replace),
        select(delimiters).prop_map(Change::Wrap),
    ];
    prop::collection::vec((any::<Index>(), change), 0..3)
}

fn mutated(source: &str, changes: &[(Index, Change)]) -> TokenStream {
    changes.iter().fold(source.parse().unwrap(), |tokens: TokenStream, (place, change)| {
        let mut countdown = Some(place.index(count(&tokens).max(1)));
        apply(tokens, &mut countdown, change)
    })
}

fn count(tokens: &TokenStream) -> usize {
    let size = |token| match token {
        TokenTree::Group(group) => 1 + count(&group.stream()),
        _ => 1,
    };
    tokens.clone().into_iter().map(size).sum()
}

/// Changes the token at which `countdown` runs out, at any depth.
fn apply(tokens: TokenStream, countdown: &mut Option<usize>, change: &Change) -> TokenStream {
    let word = |word: &str| word.parse::<TokenStream>().unwrap();
    let each = |token: TokenTree| -> TokenStream {
        let is_chosen = *countdown == Some(0);
        *countdown = countdown.and_then(|left| left.checked_sub(1));
        let token = TokenStream::from(match token {
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), apply(group.stream(), countdown, change)).into()
            }
            other => other,
        });
        match change {
            _ if !is_chosen => token,
            Change::Delete => TokenStream::new(),
            Change::Repeat => [token.clone(), token].into_iter().collect(),
            Change::Insert(new) => [word(new), token].into_iter().collect(),
            Change::Replace(new) => word(new),
            Change::Wrap(delimiter) => TokenTree::from(Group::new(*delimiter, token)).into(),
        }
    };
    tokens.into_iter().map(each).collect()
}

fn is_an_item(tokens: &TokenStream) -> bool {
    // syn takes `_` for a parameter's name, and the compiler does not.
    syn::parse2::<syn::DeriveInput>(tokens.clone())
        .is_ok_and(|item| item.generics.type_params().all(|parameter| parameter.ident != "_"))
}

fn assert_is_rust(output: TokenStream) {
    if let Err(error) = syn::parse2::<syn::File>(output.clone()) {
        panic!("{error} in: {output}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("SIGNALS_CASES").map_or(100, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_spellings_survive_mutated_tokens(
        (list, item) in select(&SEEDS[..]),
        list_changes in changes(),
        item_changes in changes(),
    ) {
        let list = mutated(list, &list_changes);
        // Most changes to an item break it before the macro could see it.
        let changed = mutated(item, &item_changes);
        let item = if is_an_item(&changed) {
            changed
        } else {
            pipeline::attribute(list.clone(), changed.clone());
            pipeline::derive(changed);
            item.parse().unwrap()
        };
        assert_is_rust(pipeline::attribute(list.clone(), item.clone()));
        assert_is_rust(pipeline::derive(quote::quote!(#[signals(#list)] #item)));
    }

    #[test]
    fn shape_survives_mutated_tokens(changes in changes()) {
        let source = "runtime; fn(&mut dyn Write, name: &Cow<'_, str>, &'a u8) -> ControlFlow<B>";
        let shape = pipeline::shape(mutated(source, &changes));
        assert_is_rust(quote::quote!(type Shape = #shape;));
    }
}
