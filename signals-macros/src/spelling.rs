//! The three ways in: the attribute, the derive and `shape!`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DataStruct, DeriveInput, Field, Fields, Ident, Member, Path, Token, Type,
};
use syn::{TypeParamBound, parse_quote};

use crate::errors::Errors;
use crate::model::{Declaration, Storage};
use crate::{expand, normalise, parse, validate};

pub fn attribute(list: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Ok(mut input) = syn::parse2::<DeriveInput>(item.clone()) else {
        let error = syn::Error::new(
            Span::call_site(),
            "`#[signals]` goes on a struct; move it to the one that emits",
        );
        let error = error.to_compile_error();
        return quote!(#error #item);
    };
    if derives(&input.attrs, &["Signals"]) {
        // Under the derive, the list is the derive's own attribute.
        input.attrs.push(parse_quote!(#[signals(#list)]));
        return input.into_token_stream();
    }

    let mut declaration = parse::declaration(list, &input, &mut errors);
    parse::strip_lists(&mut input);
    validate::kind(&input, &mut errors);
    declaration.storage = validate::added_field(&declaration, &input, &mut errors);
    // It has been reported, and would make every borrow of a field another error.
    input.attrs.retain(|attribute| validate::packed(attribute).is_none());
    let generated = generate(&mut declaration, &mut errors);
    add_field(&declaration, &mut input);
    quote!(#errors #input #generated)
}

pub fn derive(item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(input) = errors.check(syn::parse2::<DeriveInput>(item)) else {
        return errors.into_token_stream();
    };
    let mut declaration = parse::declaration(TokenStream::new(), &input, &mut errors);
    validate::kind(&input, &mut errors);
    declaration.storage = validate::own_field(&declaration, &input, &mut errors);
    let generated = generate(&mut declaration, &mut errors);
    quote!(#errors #generated)
}

pub fn shape(input: TokenStream) -> TokenStream {
    let shape = parse::shape(input).and_then(|(runtime, signature)| {
        validate::listener(&signature)?;
        Ok(expand::shape(&runtime, &signature))
    });
    shape.unwrap_or_else(syn::Error::into_compile_error)
}

fn generate(declaration: &mut Declaration, errors: &mut Errors) -> TokenStream {
    validate::entries(declaration, errors);
    normalise::declaration(declaration);
    expand::declaration(declaration, errors)
}

fn add_field(declaration: &Declaration, input: &mut DeriveInput) {
    let Storage::Field(Member::Named(name)) = &declaration.storage else { return };
    let Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) = &mut input.data else {
        return;
    };

    // A plain `skip` would make serde ask for `T: Default`.
    let serde = (derives(&input.attrs, &["Serialize", "Deserialize"])
        || input.attrs.iter().any(|attribute| attribute.path().is_ident("serde")))
    .then(|| quote!(#[serde(skip, default = "::core::default::Default::default")]));
    let owner = &declaration.options.owner;
    let signals = declaration.companion("Signals");
    let (_, generics, _) = declaration.generics.split_for_impl();
    let field: Field = parse_quote! {
        /// The emitters of this struct's signals.
        #serde
        #owner #name: #signals #generics
    };

    let fields = &mut fields.named;
    let keeps_last = fields.last().is_some_and(|last| may_be_unsized(&last.ty, &input.generics));
    fields.insert(fields.len() - usize::from(keeps_last), field);
}

/// Whether a field of this type may have to be the struct's last.
fn may_be_unsized(ty: &Type, generics: &syn::Generics) -> bool {
    let is_maybe = |bound: &TypeParamBound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some());
    let relaxed =
        normalise::type_parameters(generics, |bounds| bounds.iter().any(|bound| is_maybe(bound)));
    validate::is_unsized(ty) || normalise::mentions(ty, &relaxed)
}

/// Whether the struct derives one of these.
fn derives(attributes: &[Attribute], names: &[&str]) -> bool {
    let is_named = |name: &Ident| names.iter().any(|wanted| name == wanted);
    derived(attributes).any(|path| path.segments.last().is_some_and(|last| is_named(&last.ident)))
}

/// The struct's derives. The compiler has resolved any `cfg_attr` by now.
fn derived(attributes: &[Attribute]) -> impl Iterator<Item = Path> {
    attributes
        .iter()
        .filter(|attribute| {
            attribute.path().segments.last().is_some_and(|last| last.ident == "derive")
        })
        .filter_map(|derive| {
            derive.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated).ok()
        })
        .flatten()
}
