//! The options of a list.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, ExprLit, Ident, Lit, Path, Token, Visibility, parse_quote};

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

/// One option as it was written: `name`, or `name = value`.
pub struct Item {
    name: Ident,
    value: Option<Expr>,
}

impl Item {
    /// Whether this is that option, or a misspelling of it.
    pub fn is(&self, option: &str) -> bool {
        nearest(&self.name).is_some_and(|(nearest, _)| nearest == option)
    }

    /// Stores this item as `option`. A wrong one changes nothing.
    fn store(&self, option: &str, options: &mut Options) -> syn::Result<()> {
        let word = || self.word(option).map(Some);
        let name = || self.value::<Ident>("a name");
        let visibility = || self.value::<Visibility>("a visibility");
        match option {
            "sync" => options.is_sync = word()?.is_some(),
            "reflect" => options.reflects = word()?.is_some(),
            "typescript" => options.typescript = word()?,
            "clone" => options.clone = word()?,
            "assign" => options.assign = word()?,
            "changed" => options.changed = Some(name()?),
            "field" => options.field = Some(name()?),
            "owner" => options.owner = visibility()?,
            "helpers" => options.helpers = Some(visibility()?),
            "crate" => options.runtime = self.crate_path()?,
            "remote" if self.value.is_some() => options.remote = Some(self.crate_path()?),
            "remote" => options.remote = Some(parse_quote!(::signals_bridge)),
            "signals_type" => options.type_names.push((Generated::Signals, name()?)),
            "emitter_type" => options.type_names.push((Generated::Emitter, name()?)),
            "mirror_type" => options.type_names.push((Generated::Mirror, name()?)),
            _ => return Err(Error::new(self.name.span(), "it is not an option")),
        }
        Ok(())
    }

    /// An option that has no value, spelled rightly.
    fn word(&self, option: &str) -> syn::Result<Ident> {
        match &self.value {
            Some(value) => Err(Error::new_spanned(value, "it takes no value")),
            None => Ok(Ident::new(option, self.name.span())),
        }
    }

    /// The value, with or without quotes. `kind` says what a `T` is.
    fn value<T: Parse>(&self, kind: &str) -> syn::Result<T> {
        let Some(value) = &self.value else {
            return Err(Error::new(self.name.span(), format!("it needs {kind} as its value")));
        };
        let (parsed, text) = match value {
            Expr::Lit(ExprLit { lit: Lit::Str(quoted), .. }) => (quoted.parse(), quoted.value()),
            bare => (syn::parse2(bare.to_token_stream()), quote!(#bare).to_string()),
        };
        parsed.map_err(|_| Error::new_spanned(value, format!("`{text}` is not {kind}")))
    }

    fn crate_path(&self) -> syn::Result<Path> {
        let path: Path = self.value("a path")?;
        if path.segments.iter().any(|segment| !segment.arguments.is_none()) {
            return Err(Error::new_spanned(path, "a crate's path has no generic arguments"));
        }
        Ok(path)
    }
}

/// Reads one option. A value that is not a literal takes the rest of the input.
pub fn item(input: ParseStream<'_>) -> syn::Result<Item> {
    let name = input.call(Ident::parse_any)?;
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Ok(Item { name, value: None });
    }
    let value = match input.parse::<Option<Lit>>()? {
        Some(literal) => quote!(#literal),
        None => input.parse::<TokenStream>()?,
    };
    let value = syn::parse2(value).map_err(|_| Error::new(name.span(), advice(&name)))?;
    Ok(Item { name, value: Some(value) })
}

/// Reads the options one at a time, so that a wrong one leaves the others in force.
pub fn read(items: Vec<Item>, errors: &mut Errors) -> Options {
    let (mut options, mut given) = (defaults(), Vec::new());
    for item in items {
        let name = &item.name;
        let Some((option, _)) = nearest(name) else {
            errors.at(name, advice(name));
            continue;
        };
        // A misspelled option holds as the one that was meant, so that no other error follows.
        // A repeated one is only checked.
        let is_repeated = given.contains(&option);
        let stored = if is_repeated {
            item.store(option, &mut defaults())
        } else {
            item.store(option, &mut options)
        };
        if stored.is_ok() {
            given.push(option);
        }
        match stored {
            _ if name != option => errors.at(name, advice(name)),
            Err(cause) => errors.with_cause(advice(name), cause),
            Ok(()) if is_repeated => {
                errors.at(name, format!("the option `{name}` is given twice; remove one"));
            }
            Ok(()) => {}
        }
    }
    options
}

fn defaults() -> Options {
    Options {
        is_sync: false,
        reflects: false,
        changed: None,
        clone: None,
        assign: None,
        remote: None,
        typescript: None,
        owner: Visibility::Inherited,
        field: None,
        runtime: parse_quote!(::signals_runtime),
        helpers: None,
        type_names: Vec::new(),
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
