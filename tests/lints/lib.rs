//! Expansions under a user's strictest lints. The test is that this compiles, also with clippy.
//!
//! `forbid` also proves that the macro gets there without an `#[allow]`.

#![forbid(unsafe_code, missing_docs, missing_debug_implementations, missing_copy_implementations)]
#![forbid(dead_code, deprecated, private_bounds, private_interfaces, unreachable_pub)]
#![forbid(unused_imports, unused_lifetimes, unused_parens, unused_qualifications, unused_results)]
#![forbid(unused_variables, explicit_outlives_requirements, single_use_lifetimes, trivial_casts)]
#![forbid(non_camel_case_types, non_snake_case, unnameable_types, redundant_lifetimes)]
#![forbid(clippy::all, clippy::pedantic, clippy::nursery)]
#![forbid(clippy::unwrap_used, clippy::missing_docs_in_private_items, clippy::min_ident_chars)]
#![forbid(clippy::allow_attributes, clippy::missing_inline_in_public_items)]
#![forbid(clippy::exhaustive_structs, clippy::partial_pub_fields, clippy::absolute_paths)]
#![deny(warnings, rust_2018_idioms, rust_2021_compatibility, rust_2024_compatibility)]

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::ControlFlow;

use signals_runtime::{Signals, State, StateVec, signals, sync};

/// Less visible than the struct that emits it.
#[derive(Debug)]
pub(crate) struct Tick;

/// Every kind of entry, and none of them used.
#[signals(
    reflect,
    on_closed(),
    on_renamed(from: String, _to: String),
    on_loaded(Vec<u8>, &Vec<u8>, &String, &u8, Box<u8>, &Option<u8>),
    on_flags(bool, bool, bool, bool),
    on_moved(&Self, [u8; 4096]),
    on_token(Cow<'_, str>, &[&str], &dyn Debug, &mut Vec<u8>, &'static str),
    on_objects(&(dyn Debug + '_), &(dyn Debug + Send), &mut (dyn Debug + 'static)),
    on_swap(&mut &u8, &mut &u8, &mut &u8, &mut &u8),
    on_key(char) -> ControlFlow<u8>,
    on_save(&str) -> Result<(), ()>,
    pub(crate) on_tick(Tick),
    #[deprecated] on_old(),
    #[doc(hidden)] on_hidden(),
    r#type(),
    len(),
    next(),
    into_parts(),
    to_string(),
    from_text(),
    is_empty(),
    as_mut(),
    default(),
)]
#[derive(Debug)]
pub struct Button {
    /// Whether it takes input.
    #[signals(state)]
    enabled: State<bool>,
}

/// An object type that depends on a parameter.
pub trait Source<T: ?Sized>: Debug {}

/// The other flavour and spelling, with every kind of parameter.
#[derive(Debug, Signals)]
#[signals(sync, reflect, owner = "pub(crate)", on_item(&'a T, [u8; N]) -> Option<Box<Self>>)]
#[signals(on_source(&(dyn Source<T> + Send), &(dyn Source<T> + '_)))]
pub struct View<'a, T: ?Sized, const N: usize = 1> {
    /// The emitters.
    events: ViewSignals<'a, T, N>,
    /// The zoom.
    #[signals(state)]
    zoom: sync::State<u8>,
}

/// A renamed field, and the derives that compare.
#[signals(field = "events", on_changed())]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {}

/// Its own field, and renamed helpers that no other crate sees.
#[signals(signals_type = "Events", emitter_type = "Handle", helpers = "pub(crate)", on_expired(u8))]
#[derive(Debug)]
pub struct Particle {
    /// The emitters.
    signals: Events,
    /// A state under a condition.
    #[cfg_attr(not(test), signals(state))]
    #[cfg_attr(test, signals(state))]
    age: State<u8>,
}

/// Computed entries, and the options that go through all fields.
#[signals(
    reflect, changed = "on_changed", clone, assign,
    /// Declared before its input.
    is_large: bool = |area| *area > 100,
    area: u32 = |width, height| { width.saturating_mul(*height) },
    pub(crate) label: String = |area| area.to_string(),
    len: usize = |tabs| tabs.len(),
)]
#[derive(Debug)]
pub struct Window {
    /// A plain field that is `Copy`.
    id: u8,
    /// The width.
    #[signals(state)]
    width: State<u32>,
    /// The height.
    #[signals(state)]
    height: State<u32>,
    /// A list.
    #[signals(state)]
    tabs: StateVec<String>,
}

/// The same in the other flavour and spelling, with parameters.
#[derive(Debug, Signals)]
#[signals(sync, reflect, changed = "on_changed", clone, assign)]
#[signals(is_set: bool = |value| value.is_some(), copy: Option<T> = |value| value.clone())]
pub struct Setting<'a, T: Clone> {
    /// The computed values.
    events: SettingSignals<'a, T>,
    /// A plain field that borrows.
    name: &'a str,
    /// The value.
    #[signals(state)]
    value: sync::State<Option<T>>,
    /// A list of a parameter.
    #[signals(state)]
    history: sync::StateVec<T>,
}

/// Reads the plain fields, which `clone` and `assign` do not count as doing.
const _: fn(&Window, &Setting<'_, u8>) -> (u8, usize) =
    |window, setting| (window.id, setting.name.len());

/// Structs that no other crate sees, so that what is not used of them is dead.
mod private {
    use signals_runtime::signals;

    /// Names a struct from outside the expansion.
    macro_rules! widget {
        ($visibility:vis $name:ident) => {
            /// Has an unused field, accessor, handle and emit method.
            #[signals(reflect, field = "events", on_fired(u32), pub(crate) on_other())]
            #[derive(Default)]
            $visibility struct $name {}
        };
    }
    widget!(Hidden);
    widget!(pub(in crate::private) Restricted);

    /// Written without a macro.
    #[signals(owner = "pub(super)", on_fired(u32))]
    #[derive(Default)]
    struct Plain {}

    /// Has an unused computed entry, and unused options.
    #[signals(changed = "on_changed", clone, assign, double: u8 = |value| value * 2)]
    #[derive(Default)]
    struct Number {
        /// The input.
        #[signals(state)]
        value: signals_runtime::State<u8>,
    }

    /// Uses the structs themselves, and nothing generated.
    const _: fn() -> (Hidden, Restricted, Plain, Number) = Default::default;
}
