//! What a declaration says, as the stages pass it on.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, ExprClosure, Generics, Ident, Member, Path, Type, Visibility};

use crate::syntax::spans::{generated_at, generated_name};
use crate::syntax::visibility::covers;

/// One struct with all its lists.
pub struct Declaration {
    pub name: Ident,
    pub visibility: Visibility,
    pub generics: Generics,
    pub docs: Vec<Attribute>,
    /// The struct's attributes that hold for the generated items too.
    pub inherited: Vec<Attribute>,
    pub options: Options,
    pub storage: Storage,
    pub entries: Vec<Entry>,
    pub computed: Vec<Computed>,
    /// What a mirror may ask of the owner. A reply here is never a [`Reply::Flow`].
    pub calls: Vec<Entry>,
    pub states: Vec<StateField>,
    /// Every field that the user wrote, states too.
    pub fields: Vec<Field>,
}

impl Declaration {
    /// The name of a generated type, such as `ButtonSignals`.
    pub fn type_name(&self, generated: Generated) -> Ident {
        if let Some(name) = self.options.name_for(generated) {
            return generated_name(name);
        }
        let (name, span) = (self.name.unraw(), generated_at(self.name.span()));
        format_ident!("{name}{}", generated.suffix(), span = span)
    }

    /// The visibility of a generated type.
    pub fn type_visibility(&self, generated: Generated) -> &Visibility {
        match (generated, &self.options.helpers) {
            (Generated::Signals | Generated::Emitter, Some(helpers)) => helpers,
            _ => &self.visibility,
        }
    }

    /// Who may observe an entry, given the visibility that it was written with.
    pub fn visibility_of<'a>(&'a self, written: Option<&'a Visibility>) -> &'a Visibility {
        written.unwrap_or(&self.visibility)
    }

    /// Whether such an entry is as visible as the struct. Reflection and the bridge show only those.
    pub fn is_public(&self, written: Option<&Visibility>) -> bool {
        covers(self.visibility_of(written), &self.visibility)
    }

    /// Whether the struct gets `emit` and `emitter`. It may have its field for other entries alone.
    pub fn emits(&self) -> bool {
        let has_others =
            !self.computed.is_empty() || !self.calls.is_empty() || self.options.changed.is_some();
        !matches!(self.storage, Storage::Unneeded) && (!self.entries.is_empty() || !has_others)
    }
}

/// The types that the macro defines beside the struct.
#[derive(Clone, Copy, PartialEq)]
pub enum Generated {
    Signals,
    Emitter,
    Mirror,
    Requests,
    /// The trait that answers the calls.
    Calls,
    /// What `mirror.call()` gives.
    Caller,
}

impl Generated {
    /// The option that renames this type. Only the first three have one.
    pub fn option(self) -> String {
        format!("{}_type", self.suffix().to_lowercase())
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Signals => "Signals",
            Self::Emitter => "Emitter",
            Self::Mirror => "Mirror",
            Self::Requests => "Requests",
            Self::Calls => "Calls",
            Self::Caller => "Caller",
        }
    }
}

pub struct Options {
    pub is_sync: bool,
    pub reflects: bool,
    /// The accessor of the signal that tells of a change to any state.
    pub changed: Option<Ident>,
    /// The word `clone`, if it is given.
    pub clone: Option<Ident>,
    /// The word `assign`, if it is given.
    pub assign: Option<Ident>,
    /// The path of the bridge, if the struct can be exported.
    pub remote: Option<Path>,
    /// The word `typescript`, if it is given.
    pub typescript: Option<Ident>,
    /// Who may emit.
    pub owner: Visibility,
    pub field: Option<Ident>,
    pub runtime: Path,
    /// The visibility of `ButtonSignals` and `ButtonEmitter`, if it is not the struct's.
    pub helpers: Option<Visibility>,
    /// The names that the user gave to generated types.
    pub type_names: Vec<(Generated, Ident)>,
}

impl Options {
    pub fn name_for(&self, generated: Generated) -> Option<&Ident> {
        self.type_names.iter().find(|(each, _)| *each == generated).map(|(_, name)| name)
    }
}

/// Where the struct keeps its emitters.
pub enum Storage {
    /// The struct has states alone.
    Unneeded,
    /// The struct needs a field, and `validate` has not found one. If that stays so, an error was
    /// reported and the generated methods are stubs.
    Missing,
    /// The attribute adds this field.
    Added(Ident),
    /// The user wrote this field.
    Written(Member),
}

/// One signal or call of a list.
pub struct Entry {
    pub attributes: Attributes,
    pub visibility: Option<Visibility>,
    pub is_async: bool,
    pub name: Ident,
    pub signature: Signature,
    /// Set by `validate` after it has reported why the bridge cannot send this.
    pub is_unsendable: bool,
}

/// One computed entry of a list.
pub struct Computed {
    pub attributes: Attributes,
    pub visibility: Option<Visibility>,
    pub name: Ident,
    pub value: Argument,
    /// `None` after an error, which makes the accessor a stub.
    pub function: Option<Function>,
    /// Set by `validate` after it has reported why the bridge cannot send this.
    pub is_unsendable: bool,
}

impl Computed {
    pub fn inputs(&self) -> &[Ident] {
        self.function.as_ref().map_or(&[], |function| &function.inputs)
    }
}

pub struct Function {
    /// The names of the closure's parameters.
    pub inputs: Vec<Ident>,
    pub closure: ExprClosure,
}

/// One field of the struct.
pub struct Field {
    pub attributes: Attributes,
    pub member: Member,
    pub ty: Type,
    /// Whether it has a `#[signals]`, right or wrong.
    pub is_marked: bool,
}

/// One `#[signals(state)]` field.
pub struct StateField {
    pub attributes: Attributes,
    pub visibility: Visibility,
    pub name: Ident,
    /// The field's type, `State<T>` or `StateVec<T>`.
    pub field_type: Type,
    pub is_list: bool,
    /// The word `latest`, if it is given.
    pub latest: Option<Span>,
    /// The `T` of that type.
    pub value: Argument,
    /// Set by `validate` after it has reported why the bridge cannot send this.
    pub is_unsendable: bool,
}

/// The attributes of an entry or a state, sorted by the generated items that they go on.
#[derive(Default)]
pub struct Attributes {
    pub docs: Vec<Attribute>,
    pub cfgs: Vec<Attribute>,
    pub allows: Vec<Attribute>,
    /// These go on the accessor alone, so that `#[deprecated]` does not warn the emitting owner.
    pub accessor: Vec<Attribute>,
    /// Whether it has the word `optional`, so that a mirror's owner may lack it.
    pub is_optional: bool,
}

impl Attributes {
    /// The text of the `#[cfg]`s, which is empty if there are none.
    pub fn condition(&self) -> String {
        let cfgs = &self.cfgs;
        quote!(#(#cfgs)*).to_string()
    }

    /// For generated code that uses a deprecated item, which is to warn the user's code alone.
    pub fn allow_deprecated(&self) -> Option<TokenStream> {
        let is_deprecated = self.accessor.iter().any(|each| each.path().is_ident("deprecated"));
        is_deprecated.then(|| quote!(#[allow(deprecated)]))
    }
}

pub struct Signature {
    pub arguments: Vec<Argument>,
    pub reply: Reply,
}

impl Signature {
    /// Stands in for a refused signature, so that the signal's uses cause no more errors.
    pub fn stub(error: Type, arity: usize) -> Self {
        let argument = |_| Argument { name: None, ty: error.clone(), text: String::new() };
        Self { arguments: (0..arity).map(argument).collect(), reply: Reply::Each(error) }
    }

    /// The types of the arguments, and then that of the reply.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.arguments.iter().map(|argument| &argument.ty).chain(self.reply.ty())
    }

    pub fn types_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        let reply = match &mut self.reply {
            Reply::None => None,
            Reply::Flow(ty) | Reply::Each(ty) => Some(ty),
        };
        self.arguments.iter_mut().map(|argument| &mut argument.ty).chain(reply)
    }
}

#[derive(Clone)]
pub struct Argument {
    pub name: Option<Ident>,
    /// The type that the emit method takes.
    pub ty: Type,
    /// The type as the user wrote it, for errors and reflection.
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
