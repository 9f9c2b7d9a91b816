//! Declarations in unusual places.

use std::ops::ControlFlow;

#[test]
fn a_macro_may_write_the_struct_and_its_entries() {
    macro_rules! widget {
        ($name:ident $signals:ident $option:meta: $(
            $(#[$meta:meta])* $vis:vis $entry:ident($($arg:ident: $ty:ty),*) -> $reply:ty;
        )*) => {
            declare! {
                #[signals($option, $($(#[$meta])* $vis $entry($($arg: $ty),*) -> $reply),*)]
                #[derive(Default)]
                struct $name { signals: $signals }
            }
        };
    }
    widget! { Field FieldSignals owner = "pub(crate)":
        /// Documented.
        pub(crate) on_typed(text: &str, out: &mut String) -> ();
        on_key(owner: &Self) -> ControlFlow<u8>;
        #[cfg(not(test))] on_absent(value: Missing) -> ();
    }
    let (field, mut out) = (Field::default(), String::new());
    field.on_typed().connect(|text, out| out.push_str(text));
    field.on_key().connect(|_: &Field| ControlFlow::Break(1));
    let (): () = field.emit().on_typed("a", &mut out);
    assert_eq!((out.as_str(), field.emit().on_key(&field)), ("a", ControlFlow::Break(1)));
}

#[allow(dead_code, non_camel_case_types, unused_macros)]
#[no_implicit_prelude]
mod shadowed {
    use ::signals_runtime;

    mod core {}
    mod std {}
    pub struct Option;
    pub struct Vec;
    struct Result;
    struct Some;
    struct None;
    struct bool;
    struct str;
    trait Default {}
    trait Clone {}
    macro_rules! concat {
        () => {};
    }

    declare! {
        #[signals(reflect, on_count(u8) -> u8, pub(crate) on_own(Option, &mut Vec))]
        #[signals(default(), eq(), cmp(), hash(), fmt())]
        #[derive(::core::default::Default, ::core::clone::Clone, ::core::cmp::PartialEq)]
        pub struct Source { signals: SourceSignals }
    }

    pub fn count(source: &Source) -> ::std::vec::Vec<u8> {
        source.emit().on_count(1)
    }
}

#[test]
fn the_users_own_names_do_not_interfere() {
    let source: shadowed::Source = Default::default();
    source.on_count().connect(|count| count + 1);
    assert_eq!(shadowed::count(&source), [2]);
    assert!(shadowed::count(&source.clone()).is_empty());
}
