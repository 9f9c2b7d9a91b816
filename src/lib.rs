//! The tests and examples of the signals crates.

#![forbid(unsafe_code)]

/// The manual's pages, so that their Rust code runs as doctests.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../README.md")]
    mod readme {}

    #[doc = include_str!("../docs/guide.md")]
    mod guide {}

    #[doc = include_str!("../docs/recipes.md")]
    mod recipes {}

    #[doc = include_str!("../docs/coming-from.md")]
    mod coming_from {}

    #[doc = include_str!("../signals-macros/src/reference.md")]
    mod attribute {}

    #[doc = include_str!("../signals-macros/src/derive.md")]
    mod derive {}
}
