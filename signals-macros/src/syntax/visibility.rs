//! Comparing visibilities by their spelling.

use syn::Visibility;

enum Scope {
    Everywhere,
    /// The module this many levels below the crate root, on the way to the declaring one.
    FromRoot(usize),
    /// The module this many levels above the declaring one.
    Upwards(usize),
}

fn scope(visibility: &Visibility) -> Scope {
    match visibility {
        Visibility::Public(_) => Scope::Everywhere,
        Visibility::Inherited => Scope::Upwards(0),
        Visibility::Restricted(restricted) => {
            let segments = &restricted.path.segments;
            match segments.first() {
                Some(first) if first.ident == "self" || first.ident == "super" => Scope::Upwards(
                    segments.iter().filter(|segment| segment.ident == "super").count(),
                ),
                _ => Scope::FromRoot(segments.len().saturating_sub(1)),
            }
        }
    }
}

/// Whether `wide` is surely visible wherever `narrow` is. A macro does not know its module, so
/// between `pub(super)` and `pub(in crate::a)` the answer is no, both ways.
pub fn covers(wide: &Visibility, narrow: &Visibility) -> bool {
    match (scope(wide), scope(narrow)) {
        (Scope::Everywhere, _) | (_, Scope::Upwards(0)) => true,
        (_, Scope::Everywhere) => false,
        (Scope::FromRoot(wide), Scope::FromRoot(narrow)) => wide <= narrow,
        (Scope::Upwards(wide), Scope::Upwards(narrow)) => wide >= narrow,
        (Scope::FromRoot(wide), Scope::Upwards(_)) => wide == 0,
        (Scope::Upwards(_), Scope::FromRoot(_)) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::covers;

    fn check(wide: &str, narrow: &str) -> bool {
        covers(&syn::parse_str(wide).unwrap(), &syn::parse_str(narrow).unwrap())
    }

    #[test]
    fn each_visibility_covers_itself_and_the_narrower() {
        let relative = ["pub", "pub(crate)", "pub(in super::super)", "pub(super)", ""];
        let absolute =
            ["pub", "pub(in crate)", "pub(in crate::a)", "pub(in crate::a::b)", "pub(self)"];
        for widest_first in [relative, absolute] {
            for (i, first) in widest_first.iter().enumerate() {
                for (j, second) in widest_first.iter().enumerate() {
                    assert_eq!(check(first, second), i <= j, "`{first}` over `{second}`");
                }
            }
        }
    }

    #[test]
    fn what_depends_on_the_module_is_not_covered() {
        assert!(!check("pub(super)", "pub(in crate::a)"));
        assert!(!check("pub(in crate::a)", "pub(super)"));
    }
}
