//! What a declaration says, as the stages pass it on.

use darling::util::Flag;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::{Attribute, Generics, Ident, Member, Path, Type, Visibility};

use crate::visibility;

/// One struct with all its lists.
pub struct Declaration {
    pub name: Ident,
    pub visibility: Visibility,
    pub generics: Generics,
    /// The struct's attributes that hold for the generated items too.
    pub inherited: Vec<Attribute>,
    pub options: Options,
    pub storage: Storage,
    pub entries: Vec<Entry>,
    pub states: Vec<StateField>,
}

impl Declaration {
    /// The name of a generated type, such as `ButtonSignals`.
    pub fn companion(&self, suffix: &str) -> Ident {
        format_ident!(
            "{}{suffix}",
            self.name.unraw(),
            span = crate::normalise::ours(self.name.span())
        )
    }

    /// Who may observe this entry.
    pub fn visibility_of<'a>(&'a self, entry: &'a Entry) -> &'a Visibility {
        entry.visibility.as_ref().unwrap_or(&self.visibility)
    }

    /// The entries that reflection and the bridge may show: those as visible as the struct.
    pub fn public_entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(|entry| visibility::covers(self.visibility_of(entry), &self.visibility))
    }
}

pub struct Options {
    pub sync: Flag,
    pub reflect: Flag,
    /// Where the bridge is, if the struct can be exported.
    pub remote: Option<Path>,
    /// Who may emit.
    pub owner: Visibility,
    pub field: Option<Ident>,
    pub runtime: Path,
}

/// Where the struct keeps its emitters.
pub enum Storage {
    /// It has states alone.
    Unneeded,
    Field(Member),
    /// An error was reported, and the generated methods are stubs.
    Missing,
}

/// One signal.
pub struct Entry {
    pub attributes: Attributes,
    pub visibility: Option<Visibility>,
    pub name: Ident,
    pub signature: Signature,
}

/// One `#[signals(state)]` field.
pub struct StateField {
    pub attributes: Attributes,
    pub name: Ident,
    /// The field's type, `State<T>`.
    pub field_type: Type,
    /// Its `T`.
    pub value: Argument,
}

/// An entry's attributes, by where they go.
#[derive(Default)]
pub struct Attributes {
    pub docs: Vec<Attribute>,
    pub cfgs: Vec<Attribute>,
    pub allows: Vec<Attribute>,
    /// Those for the accessor alone, such as `#[deprecated]`: the owner still has to emit.
    pub accessor: Vec<Attribute>,
}

impl Attributes {
    /// For code that uses a deprecated state field, which is to warn the callers alone.
    pub fn allow_deprecated(&self) -> Option<proc_macro2::TokenStream> {
        let is_deprecated = |attribute: &Attribute| attribute.path().is_ident("deprecated");
        self.accessor.iter().any(is_deprecated).then(|| quote::quote!(#[allow(deprecated)]))
    }
}

pub struct Signature {
    pub arguments: Vec<Argument>,
    pub reply: Reply,
}

impl Signature {
    /// Stands in for one that was refused, so that the signal's uses cause no more errors.
    pub fn stub(error: Type, arity: usize) -> Self {
        let argument = |_| Argument { name: None, ty: error.clone(), text: String::new() };
        Self { arguments: (0..arity).map(argument).collect(), reply: Reply::Each(error) }
    }
}

pub struct Argument {
    pub name: Option<Ident>,
    /// What emit takes.
    pub ty: Type,
    /// The type as the user wrote it, for docs and reflection.
    pub text: String,
}

pub enum Reply {
    None,
    /// `ControlFlow<B>`: the first `Break` stops the emit.
    Flow(Type),
    /// Any other type: all replies are collected.
    Each(Type),
}

impl Reply {
    pub fn ty(&self) -> Option<&Type> {
        match self {
            Self::None => None,
            Self::Flow(ty) | Self::Each(ty) => Some(ty),
        }
    }
}

/// Looks through parentheses, and the invisible ones that `macro_rules!` puts around a type.
pub fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        Type::Paren(paren) => ungrouped(&paren.elem),
        _ => ty,
    }
}

pub fn is_unit(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

/// Whether the attribute is `#[doc(hidden)]`.
pub fn hides(attribute: &Attribute) -> bool {
    attribute.path().is_ident("doc")
        && attribute.parse_args::<Ident>().is_ok_and(|word| word == "hidden")
}

/// The last segment of a type that is a path: `State<T>` in `sync::State<T>`.
pub fn last_segment(ty: &Type) -> Option<&syn::PathSegment> {
    match ungrouped(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}
