//! Which signals and states travel, and as what types.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Error, GenericArgument, Generics, Ident, Lifetime, Path, PathArguments, Type, TypeReference,
    WherePredicate, parse_quote,
};

use super::super::{Context, Signal, our_name};
use crate::errors::Errors;
use crate::model::{Argument, Attributes, Reply, StateField, last_segment, ungrouped};
use crate::normalise::{self, Pool};
use crate::visibility;

/// A signal or a state that is as visible as its struct.
pub(super) struct Carried<'a> {
    pub name: Ident,
    pub attributes: &'a Attributes,
    pub kind: Kind<'a>,
    /// For a state, its value.
    pub arguments: Vec<Value>,
    pub reply: Option<Value>,
}

pub(super) enum Kind<'a> {
    Signal(&'a Signal<'a>),
    State(&'a StateField),
}

/// One argument, reply or state value.
pub(super) struct Value {
    /// The type without its outer reference.
    ty: Type,
    pub is_reference: bool,
    /// Whether it was reported, and stays out of the code that needs serde's traits.
    is_refused: bool,
}

impl Carried<'_> {
    /// The name on the wire.
    pub fn text(&self) -> String {
        self.name.unraw().to_string()
    }

    pub fn variables(&self) -> Vec<Ident> {
        let variable = |index| format_ident!("arg{index}", span = Span::mixed_site());
        (0..self.arguments.len()).map(variable).collect()
    }

    /// A closure that writes the arguments, given a reference to each.
    pub fn writer(&self, bridge: &Path, references: &[impl quote::ToTokens]) -> TokenStream {
        let frame = Ident::new("frame", Span::mixed_site());
        let codecs = self.arguments.iter().map(|value| value.codec(bridge));
        quote!(|#frame| { #(#codecs.write(#frame, #references);)* })
    }

    pub fn stops_at_break(&self) -> bool {
        matches!(self.kind, Kind::Signal(signal) if matches!(signal.entry.signature.reply, Reply::Flow(_)))
    }

    pub fn is_sound(&self) -> bool {
        !self.values().any(|value| value.is_refused)
    }

    fn values(&self) -> impl Iterator<Item = &Value> {
        self.arguments.iter().chain(&self.reply)
    }
}

impl Value {
    /// An expression for the codec. Every use is alike, so that the compiler reports a type once.
    pub fn codec(&self, bridge: &Path) -> TokenStream {
        let ty = &self.ty;
        if self.is_reference {
            quote!(#bridge::__private::by_reference::<#ty>())
        } else {
            quote!(#bridge::__private::by_value::<#ty>())
        }
    }

    fn owned(ty: &Type, errors: &mut Errors) -> Self {
        let is_refused = errors.check(has_no_loans(ty)).is_none();
        Self { ty: ty.clone(), is_reference: false, is_refused }
    }

    fn argument(argument: &Argument, errors: &mut Errors) -> Self {
        let Type::Reference(reference) = ungrouped(&argument.ty) else {
            return Self::owned(&argument.ty, errors);
        };
        let message = match &reference.lifetime {
            _ if reference.mutability.is_some() => {
                "a change to a `&mut` argument cannot come back from another process; declare a reply, or keep the signal local by making it less visible than its struct"
            }
            Some(lifetime) if lifetime.ident != "_" => {
                "a mirror lends an argument only for the emit; remove the lifetime"
            }
            _ => return Self { is_reference: true, ..Self::owned(&reference.elem, errors) },
        };
        errors.at(&argument.ty, message);
        Self { ty: argument.ty.clone(), is_reference: false, is_refused: true }
    }
}

pub(super) fn all<'a>(context: &'a Context<'a>, errors: &mut Errors) -> Vec<Carried<'a>> {
    let declaration = context.declaration;
    let is_public = |signal: &&Signal<'_>| {
        visibility::covers(declaration.visibility_of(signal.entry), &declaration.visibility)
    };
    let mut carried = Vec::new();
    for signal in context.signals.iter().filter(is_public) {
        let signature = &signal.entry.signature;
        carried.push(Carried {
            name: signal.name.clone(),
            attributes: &signal.entry.attributes,
            kind: Kind::Signal(signal),
            arguments: signature
                .arguments
                .iter()
                .map(|each| Value::argument(each, errors))
                .collect(),
            reply: match &signature.reply {
                Reply::None => None,
                Reply::Each(ty) => Some(Value::owned(ty, errors)),
                Reply::Flow(ty) => Some(Value::owned(&break_type(ty), errors)),
            },
        });
    }
    for state in &declaration.states {
        carried.push(Carried {
            name: our_name(&state.name),
            attributes: &state.attributes,
            kind: Kind::State(state),
            arguments: vec![Value::owned(&state.value.ty, errors)],
            reply: None,
        });
    }
    check_names(context, &mut carried, errors);
    carried
}

fn check_names(context: &Context<'_>, carried: &mut [Carried<'_>], errors: &mut Errors) {
    for each in carried.iter().filter(|each| each.text() == "siginit") {
        errors.at(&each.name, "`siginit` is the name of the handshake; choose another");
    }
    let signals = context.declaration.entries.iter().map(|entry| &entry.name);
    let mut names = signals.chain(context.declaration.states.iter().map(|state| &state.name));
    if carried.iter().any(|each| each.reply.is_some())
        && let Some(name) = names.find(|name| name.unraw() == "ask")
    {
        errors.at(
            name,
            "`ask` is reserved for sending requests; choose another name, such as `on_ask`",
        );
        // Without requests there is no second `ask` to complain of.
        carried
            .iter_mut()
            .filter_map(|each| each.reply.as_mut())
            .for_each(|reply| reply.is_refused = true);
    }
}

/// The `B` of `ControlFlow<B>`.
fn break_type(flow: &Type) -> Type {
    if let Some(PathArguments::AngleBracketed(list)) =
        last_segment(flow).map(|last| &last.arguments)
        && let Some(GenericArgument::Type(ty)) = list.args.first()
    {
        return ty.clone();
    }
    parse_quote!(())
}

/// Refuses a type that a mirror could read only by borrowing from something.
fn has_no_loans(ty: &Type) -> syn::Result<()> {
    struct Finder(syn::Result<()>);

    impl VisitMut for Finder {
        fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
            let message = "a mirror has nothing to borrow this from; use an owned type, such as `String` for `&str`";
            self.0 = Err(Error::new_spanned(reference, message));
        }

        fn visit_generic_argument_mut(&mut self, argument: &mut GenericArgument) {
            match argument {
                GenericArgument::Lifetime(Lifetime { ident, .. })
                    if ident != "_" && ident != "static" =>
                {
                    let message = "a mirror lends an argument only for the emit; write `'_`";
                    self.0 = Err(Error::new_spanned(argument, message));
                }
                _ => visit_mut::visit_generic_argument_mut(self, argument),
            }
        }
    }

    let mut finder = Finder(Ok(()));
    finder.visit_type_mut(&mut ty.clone());
    finder.0
}

/// Asks for serde's traits where they depend on a type parameter, so that the struct needs no bound.
pub(super) fn with_bounds(generics: &Generics, carried: &[Carried<'_>], bridge: &Path) -> Generics {
    let mut predicates: Vec<WherePredicate> = Vec::new();
    for each in carried.iter().filter(|each| each.is_sound()) {
        for value in each.values() {
            let parameters = generics.type_params().map(|parameter| &parameter.ident);
            let used: Vec<_> = parameters
                .filter(|name| normalise::mentions(&value.ty, &[name.to_string()]))
                .collect();
            predicates.extend(used.iter().map(|name| parse_quote!(#name: 'static)));
            if !each.attributes.cfgs.is_empty() {
                // The type itself may not exist, and a where-clause takes no `#[cfg]`.
                predicates.extend(
                    used.iter().map(|name| parse_quote!(#name: #bridge::__private::Travels)),
                );
            } else if !used.is_empty() {
                let ty = Pool::default().name_all(&value.ty);
                let bound = if value.is_reference { quote!(TravelsBoxed) } else { quote!(Travels) };
                predicates
                    .push(parse_quote!(for<'__a, '__b, '__c> #ty: #bridge::__private::#bound));
            }
        }
    }
    let mut bounded = generics.clone();
    bounded.make_where_clause().predicates.extend(predicates);
    bounded
}
