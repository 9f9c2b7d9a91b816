//! The options of a list, read with darling.

use darling::FromMeta;
use darling::ast::NestedMeta;
use darling::util::{Flag, SpannedValue};
use syn::ext::IdentExt;
use syn::{Ident, LitStr, Meta, Path, Visibility, parse_quote};

use crate::errors::Errors;
use crate::model::Options;

/// Each option's name, and an example of it.
const USAGE: [(&str, &str); 6] = [
    ("sync", "sync"),
    ("reflect", "reflect"),
    ("remote", "remote"),
    ("owner", "owner = \"pub(crate)\""),
    ("field", "field = \"events\""),
    ("crate", "crate = \"path::to::runtime\""),
];

#[derive(Default, FromMeta)]
struct Written {
    sync: Flag,
    reflect: Flag,
    remote: Flag,
    owner: Option<SpannedValue<Visibility>>,
    field: Option<Ident>,
    #[darling(rename = "crate")]
    runtime: Option<Path>,
}

/// The name and usage of the option that `name` is, or is a slip of the hand from.
pub fn nearest(name: &Ident) -> Option<(&'static str, &'static str)> {
    let name = name.unraw().to_string().to_lowercase();
    let distance = |option: &str| strsim::damerau_levenshtein(&name, option);
    let (option, usage) = USAGE.into_iter().min_by_key(|(option, _)| distance(option))?;
    (distance(option) <= option.len() / 3).then_some((option, usage))
}

pub fn read(items: &[NestedMeta], errors: &mut Errors) -> Options {
    let mut accepted: Vec<NestedMeta> = Vec::new();
    let mut written = Written::default();
    // One at a time, so that a wrong option leaves the others in force.
    for item in items {
        accepted.push(item.clone());
        match Written::from_list(&accepted) {
            Ok(so_far) => written = so_far,
            Err(_) => {
                accepted.pop();
                explain(item, errors);
            }
        }
    }

    let owner = written.owner.map_or(Visibility::Inherited, |owner| match &*owner {
        Visibility::Public(_) => {
            let message = "`owner = \"pub\"` would let anyone emit; write `owner = \"pub(crate)\"`, or give the struct a public method that emits";
            errors.at(LitStr::new("", owner.span()), message);
            parse_quote!(pub(crate))
        }
        restricted => restricted.clone(),
    });
    Options {
        sync: written.sync,
        reflect: written.reflect,
        remote: written.remote,
        owner,
        field: written.field,
        runtime: written.runtime.unwrap_or_else(|| parse_quote!(::signals_runtime)),
    }
}

/// Says what to write in place of an option that darling refused.
fn explain(item: &NestedMeta, errors: &mut Errors) {
    let path = match item {
        NestedMeta::Meta(meta) => meta.path(),
        NestedMeta::NameValueInvalidExpr(invalid) => &invalid.path,
        NestedMeta::Lit(literal) => return errors.at(literal, "expected an option such as `sync`"),
    };
    let Some(name) = path.get_ident() else {
        return errors.at(path, "expected an option such as `sync`");
    };
    let message = match nearest(name) {
        None => format!(
            "unknown option `{name}`; the options are {}",
            USAGE.map(|(option, _)| format!("`{option}`")).join(", ")
        ),
        Some((option, _)) if name != option && matches!(item, NestedMeta::Meta(Meta::Path(_))) => {
            format!(
                "unknown option `{name}`; did you mean `{option}`? For a signal, write `{name}()`"
            )
        }
        Some((option, _)) if name != option => {
            format!("unknown option `{name}`; did you mean `{option}`?")
        }
        Some(_) if Written::from_list(std::slice::from_ref(item)).is_ok() => {
            format!("the option `{name}` is given twice; remove one")
        }
        Some((_, usage)) => {
            return errors.at(item, format!("this option is written like `{usage}`"));
        }
    };
    errors.at(name, message);
}
