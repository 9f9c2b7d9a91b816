//! The options that go through all of a struct's fields: `changed`, `clone` and `assign`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, WherePredicate};

use super::bounds;
use super::context::{Context, shadowing};
use crate::model::{Field, StateField, Storage};
use crate::syntax::spans::{generated_at, generated_name};

/// The accessor of the option `changed`.
pub fn changed(context: &Context<'_>, name: &Ident) -> TokenStream {
    let Context { declaration, flavour, private, .. } = context;
    let (name, visibility) = (generated_name(name), &declaration.visibility);
    let fields =
        declaration.states.iter().map(|StateField { attributes, name, field_type, .. }| {
            let (cfgs, allow) = (&attributes.cfgs, attributes.allow_deprecated());
            let field = quote_spanned!(generated_at(field_type.span())=> &self.#name);
            quote!(#(#cfgs)* #allow #field)
        });
    let signals = context.emitters();
    quote! {
        /// Fires once for each set or batch that touched a state or a list, after their listeners.
        ///
        /// Listener: `||`
        #[inline]
        #[must_use = "this only returns the signal; connect a listener to it"]
        #visibility fn #name(&self) -> &#flavour::Signal<fn()> {
            #private::ChangedEntry::get(&#signals.__changed, &[#(#fields),*])
        }
    }
}

pub fn clone(context: &Context<'_>) -> TokenStream {
    let Context { declaration, private, .. } = context;
    let clone = quote!(::core::clone::Clone);
    let mut generics = declaration.generics.clone();
    let mut values = Vec::new();
    for field in own_fields(context) {
        let (Field { attributes, member, ty, .. }, state) = (field, state_of(context, field));
        let cloned = state.map_or(ty, |state| &state.value.ty);
        let bounds = bounds::on_type(context, cloned, attributes, &clone);
        generics.make_where_clause().predicates.extend(bounds);

        let function = if state.is_some() {
            quote!(#private::Duplicate::duplicate)
        } else {
            quote!(#clone::clone)
        };
        let value = quote_spanned!(generated_at(ty.span())=> #function(&self.#member));
        let (cfgs, allow) = (&attributes.cfgs, attributes.allow_deprecated());
        values.push(quote!(#(#cfgs)* #allow #member: #value));
    }
    values.extend(match &declaration.storage {
        Storage::Added(name) => Some(quote!(#name: ::core::default::Default::default())),
        Storage::Written(member) => Some(quote!(#member: ::core::default::Default::default())),
        Storage::Missing | Storage::Unneeded => None,
    });
    let head = context.bounded_impl_head(&generics, quote!(#clone for), &context.name);
    quote!(#[automatically_derived] #head { fn clone(&self) -> Self { Self { #(#values),* } } })
}

pub fn assign(context: &Context<'_>) -> TokenStream {
    let Context { declaration, private, .. } = context;
    let (owner, runtime) = (&declaration.options.owner, &declaration.options.runtime);
    let other = context.parameter("other");
    let mut bounds: Vec<WherePredicate> = Vec::new();
    if declaration.generics.type_params().next().is_some() {
        bounds.push(syn::parse_quote!(Self: ::core::marker::Sized));
    }
    let (mut moves, mut sets) = (Vec::new(), Vec::new());
    for field in own_fields(context) {
        let Field { attributes, member, ty, .. } = field;
        let (cfgs, allow) = (&attributes.cfgs, attributes.allow_deprecated());
        let Some(state) = state_of(context, field) else {
            // A field cannot be moved out of a struct that has a `Drop`.
            let swap = quote!(::core::mem::swap(&mut self.#member, &mut #other.#member););
            moves.push(quote!(#(#cfgs)* #allow { #swap }));
            continue;
        };
        let clone = state.is_list.then(|| quote!(+ ::core::clone::Clone));
        let bound = quote!(::core::cmp::PartialEq + 'static #clone);
        bounds.extend(bounds::on_type(context, &state.value.ty, attributes, &bound));
        let set = quote_spanned! {generated_at(ty.span())=>
            #private::Assign::assign(&self.#member, &mut #other.#member);
        };
        sets.push(quote!(#(#cfgs)* #allow { #set }));
    }
    let (head, where_clause) =
        (context.impl_head(quote!(), &context.name), bounds::where_clause(&bounds));
    let method = quote! {
        #head {
            /// Takes the values of `other`, and keeps the listeners. Each state that differs is set,
            /// in one batch.
            #owner fn assign(&mut self, mut #other: Self) #where_clause {
                #runtime::batch(|| { #(#moves)* #(#sets)* });
            }
        }
    };
    shadowing(&[other], method)
}

/// The struct's fields, without the one that holds its signals.
fn own_fields<'a>(context: &Context<'a>) -> impl Iterator<Item = &'a Field> {
    let declaration = context.declaration;
    declaration.fields.iter().filter(
        |field| !matches!(&declaration.storage, Storage::Written(member) if *member == field.member),
    )
}

/// Two fields may have one name under different `#[cfg]`s.
fn state_of<'a>(context: &Context<'a>, field: &Field) -> Option<&'a StateField> {
    context.declaration.states.iter().find(|state| {
        matches!(&field.member, syn::Member::Named(name) if *name == state.name)
            && field.attributes.condition() == state.attributes.condition()
    })
}
