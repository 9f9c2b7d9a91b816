//! The options of a list, read with darling.

use darling::FromMeta;
use darling::ast::NestedMeta;
use darling::util::{Flag, Override, SpannedValue};
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Ident, Lit, Meta, Path, Token, Visibility, parse_quote};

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
    remote: Option<Override<Path>>,
    owner: Option<SpannedValue<Visibility>>,
    field: Option<Ident>,
    #[darling(rename = "crate")]
    runtime: Option<Path>,
}

impl Written {
    /// `None` also for what darling accepts and an expansion could not use, such as `field = self`.
    fn read(items: &[NestedMeta]) -> Option<Self> {
        let written = Self::from_list(items).ok()?;
        let bridge = written.remote.as_ref().and_then(|remote| remote.as_ref().explicit());
        let is_module = |path: &Path| path.segments.iter().all(|part| part.arguments.is_none());
        let is_name = |field: &Ident| syn::parse2::<Ident>(quote!(#field)).is_ok();
        (written.runtime.iter().chain(bridge).all(is_module) && written.field.iter().all(is_name))
            .then_some(written)
    }
}

/// The name and usage of the option that `name` is, or is a slip of the hand from.
pub fn nearest(name: &Ident) -> Option<(&'static str, &'static str)> {
    let name = name.unraw().to_string().to_lowercase();
    let distance = |option: &str| strsim::damerau_levenshtein(&name, option);
    let (option, usage) = USAGE.into_iter().min_by_key(|(option, _)| distance(option))?;
    (distance(option) <= option.len() / 3).then_some((option, usage))
}

/// Reads `name = value`. A value that is no literal takes the rest of the item.
pub fn with_value(input: ParseStream<'_>) -> syn::Result<NestedMeta> {
    let (name, equals) = (input.call(Ident::parse_any)?, input.parse::<Token![=]>()?);
    let value = match input.parse::<Option<Lit>>()? {
        Some(literal) => quote!(#literal),
        None => input.parse::<TokenStream>()?,
    };
    match syn::parse2(value) {
        Ok(value) => {
            let pair = syn::MetaNameValue { path: name.into(), eq_token: equals, value };
            Ok(NestedMeta::Meta(Meta::NameValue(pair)))
        }
        Err(_) => Err(misuse(&name)),
    }
}

pub fn read(items: &[NestedMeta], errors: &mut Errors) -> Options {
    let mut accepted: Vec<NestedMeta> = Vec::new();
    let mut written = Written::default();
    // One at a time, so that a wrong option leaves the others in force.
    for item in items {
        let NestedMeta::Meta(meta) = item else { continue };
        let Some(name) = meta.path().get_ident() else { continue };
        // A misspelled option holds as the one that was meant, so that no other error follows.
        let meant = nearest(name).map(|(option, _)| Ident::new(option, name.span()));
        let item = renamed(meta, meant.as_ref().unwrap_or(name));
        let is_sound = Written::read(std::slice::from_ref(&item)).is_some();
        accepted.push(item);
        let so_far = Written::read(&accepted);

        if !is_sound || meant.as_ref() != Some(name) {
            errors.push(misuse(name));
        } else if so_far.is_none() {
            errors.at(name, format!("the option `{name}` is given twice; remove one"));
        }
        match so_far {
            Some(so_far) => written = so_far,
            None => drop(accepted.pop()),
        }
    }

    let owner = written.owner.map_or(Visibility::Inherited, |owner| {
        if matches!(*owner, Visibility::Public(_)) {
            let message = "`owner = \"pub\"` would let anyone emit; write `owner = \"pub(crate)\"`, or give the struct a public method that emits";
            errors.push(Error::new(owner.span(), message));
        }
        owner.into_inner()
    });
    Options {
        sync: written.sync,
        reflect: written.reflect,
        remote: written.remote.map(|path| path.unwrap_or_else(|| parse_quote!(::signals_bridge))),
        owner,
        field: written.field,
        runtime: written.runtime.unwrap_or_else(|| parse_quote!(::signals_runtime)),
    }
}

fn renamed(meta: &Meta, name: &Ident) -> NestedMeta {
    let path = name.clone().into();
    NestedMeta::Meta(match meta.clone() {
        Meta::NameValue(pair) => Meta::NameValue(syn::MetaNameValue { path, ..pair }),
        _ => Meta::Path(path),
    })
}

/// Says what to write in place of an option that is unknown, or has the wrong kind of value.
fn misuse(name: &Ident) -> Error {
    let message = match nearest(name) {
        Some((option, usage)) if name == option => format!("this option is written like `{usage}`"),
        _ if name == "state" => {
            "`#[signals(state)]` goes on a field of type `State<T>`; move it there".to_owned()
        }
        Some((option, _)) => format!("unknown option `{name}`; did you mean `{option}`?"),
        None => format!(
            "unknown option `{name}`; the options are {}",
            USAGE.map(|(option, _)| format!("`{option}`")).join(", ")
        ),
    };
    Error::new(name.span(), message)
}
