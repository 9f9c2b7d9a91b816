//! The options of a list, read with darling.

use darling::FromMeta;
use darling::ast::NestedMeta;
use darling::util::{Flag, Override};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Expr, Ident, Lit, Meta, MetaNameValue, Path, Token, Visibility, parse_quote};

use crate::errors::Errors;
use crate::model::{Generated, Options};

/// Each option's name, and an example of it.
const USAGE: [(&str, &str); 14] = [
    ("sync", "sync"),
    ("reflect", "reflect"),
    ("remote", "remote"),
    ("typescript", "typescript"),
    ("changed", "changed = \"on_changed\""),
    ("clone", "clone"),
    ("assign", "assign"),
    ("owner", "owner = \"pub(crate)\""),
    ("field", "field = \"events\""),
    ("crate", "crate = \"path::to::runtime\""),
    ("helpers", "helpers = \"pub(crate)\""),
    ("signals_type", "signals_type = \"Name\""),
    ("emitter_type", "emitter_type = \"Name\""),
    ("mirror_type", "mirror_type = \"Name\""),
];

#[derive(Default, FromMeta)]
#[darling(and_then = Self::check)]
struct Written {
    sync: Flag,
    reflect: Flag,
    remote: Option<Override<Path>>,
    typescript: Flag,
    changed: Option<Ident>,
    clone: Flag,
    assign: Flag,
    owner: Option<Visibility>,
    field: Option<Ident>,
    #[darling(rename = "crate")]
    runtime: Option<Path>,
    helpers: Option<Visibility>,
    signals_type: Option<Ident>,
    emitter_type: Option<Ident>,
    mirror_type: Option<Ident>,
}

impl Written {
    /// Refuses values that darling accepts and an expansion could not use, such as `field = self`.
    fn check(self) -> darling::Result<Self> {
        let bridge = self.remote.as_ref().and_then(|remote| remote.as_ref().explicit());
        let mut segments = self.runtime.iter().chain(bridge).flat_map(|path| &path.segments);
        if segments.any(|segment| !segment.arguments.is_none()) {
            return Err(darling::Error::custom("A crate's path has no generic arguments"));
        }
        let type_names = self.type_names().map(|(_, name)| name);
        for name in self.field.iter().chain(&self.changed).chain(type_names) {
            syn::parse2::<Ident>(name.to_token_stream())?;
        }
        Ok(self)
    }

    fn type_names(&self) -> impl Iterator<Item = (Generated, &Ident)> {
        let names = [
            (Generated::Signals, &self.signals_type),
            (Generated::Emitter, &self.emitter_type),
            (Generated::Mirror, &self.mirror_type),
        ];
        names.into_iter().filter_map(|(generated, name)| Some((generated, name.as_ref()?)))
    }
}

/// One option as it was written: `name`, or `name = value`.
pub struct Item {
    name: Ident,
    value: Option<(Token![=], Expr)>,
}

impl Item {
    /// Whether this is that option, or a misspelling of it.
    pub fn is(&self, option: &str) -> bool {
        nearest(&self.name).is_some_and(|(nearest, _)| nearest == option)
    }

    /// This item for darling, under the name `option`.
    fn into_meta(self, option: &str) -> NestedMeta {
        let path = Ident::new(option, self.name.span()).into();
        NestedMeta::Meta(match self.value {
            Some((eq_token, value)) => Meta::NameValue(MetaNameValue { path, eq_token, value }),
            None => Meta::Path(path),
        })
    }
}

/// Reads one option. A value that is not a literal takes the rest of the input.
pub fn item(input: ParseStream<'_>) -> syn::Result<Item> {
    let name = input.call(Ident::parse_any)?;
    let Some(equals) = input.parse::<Option<Token![=]>>()? else {
        return Ok(Item { name, value: None });
    };
    let value = match input.parse::<Option<Lit>>()? {
        Some(literal) => quote!(#literal),
        None => input.parse::<TokenStream>()?,
    };
    let value = syn::parse2(value).map_err(|_| Error::new(name.span(), advice(&name)))?;
    Ok(Item { name, value: Some((equals, value)) })
}

/// Hands darling one option at a time, so that a wrong one leaves the others in force.
pub fn read(items: Vec<Item>, errors: &mut Errors) -> Options {
    let (mut names, mut accepted) = (Vec::new(), Vec::new());
    for item in items {
        let name = item.name.clone();
        let Some((option, _)) = nearest(&name) else {
            errors.at(&name, advice(&name));
            continue;
        };
        // A misspelled option holds as the one that was meant, so that no other error follows.
        let meta = item.into_meta(option);
        let checked = Written::from_list(std::slice::from_ref(&meta));
        let is_repeated = names.contains(&option);
        if checked.is_ok() && !is_repeated {
            names.push(option);
            accepted.push(meta);
        }
        match checked {
            _ if name != option => errors.at(&name, advice(&name)),
            Err(cause) => errors.with_cause(&name, advice(&name), cause),
            Ok(_) if is_repeated => {
                errors.at(&name, format!("the option `{name}` is given twice; remove one"));
            }
            Ok(_) => {}
        }
    }

    let written = errors.check(Written::from_list(&accepted)).unwrap_or_default();
    let word = |flag: Flag, name| flag.is_present().then(|| Ident::new(name, flag.span()));
    Options {
        type_names: written
            .type_names()
            .map(|(generated, name)| (generated, name.clone()))
            .collect(),
        helpers: written.helpers,
        changed: written.changed,
        clone: word(written.clone, "clone"),
        assign: word(written.assign, "assign"),
        typescript: word(written.typescript, "typescript"),
        is_sync: written.sync.is_present(),
        reflects: written.reflect.is_present(),
        remote: written.remote.map(|path| path.unwrap_or_else(|| parse_quote!(::signals_bridge))),
        owner: written.owner.unwrap_or(Visibility::Inherited),
        field: written.field,
        runtime: written.runtime.unwrap_or_else(|| parse_quote!(::signals_runtime)),
    }
}

/// The name and usage of the option that `name` is, or is a misspelling of.
pub fn nearest(name: &Ident) -> Option<(&'static str, &'static str)> {
    let name = name.unraw().to_string().to_lowercase();
    let distance = |option: &str| strsim::damerau_levenshtein(&name, option);
    let (option, usage) = USAGE.into_iter().min_by_key(|(option, _)| distance(option))?;
    (distance(option) <= option.len() / 3).then_some((option, usage))
}

/// Says what to write in place of an option that is unknown, or has the wrong kind of value.
fn advice(name: &Ident) -> String {
    match nearest(name) {
        Some((option, usage)) if name == option => format!("this option is written like `{usage}`"),
        _ if name == "state" => {
            "`#[signals(state)]` goes on a field of type `State<T>`; move it there".to_owned()
        }
        // These are close to common names of signals, such as `close`.
        Some((option @ ("changed" | "clone" | "assign"), _)) => {
            format!("unknown option `{name}`; did you mean `{option}`, or the signal `{name}()`?")
        }
        Some((option, _)) => format!("unknown option `{name}`; did you mean `{option}`?"),
        None => format!(
            "unknown option `{name}`; the options are {}",
            USAGE.map(|(option, _)| format!("`{option}`")).join(", ")
        ),
    }
}
