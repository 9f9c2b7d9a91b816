//! The trait `ButtonCalls`, and how a link turns a frame into a call of one of its methods.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{GenericParam, Generics, parse_quote};

use super::called::Called;
use super::context::Remote;
use crate::expand::emit_method::parameters;
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    if remote.calls.is_empty() {
        return TokenStream::new();
    }
    let (definition, dispatch) = (definition(remote), dispatch(remote));
    quote!(#definition #dispatch)
}

/// The head of an impl of the bridge's trait `name` for the struct, with any answerer `__Answerer`.
pub fn impl_head(remote: &Remote<'_>, name: TokenStream) -> TokenStream {
    head(remote, remote.generics.clone(), name)
}

fn head(remote: &Remote<'_>, mut generics: Generics, name: TokenStream) -> TokenStream {
    let calls = trait_path(remote);
    generics.params.push(parse_quote!(__Answerer: #calls));
    let (parameters, _, where_clause) = generics.split_for_impl();
    let context = remote.context;
    let (inherited, owner) = (&context.declaration.inherited, &context.name);
    let arguments = &context.arguments;
    quote!(#(#inherited)* impl #parameters #name<__Answerer> for #owner #arguments #where_clause)
}

/// The trait with its arguments. An answer may outlive the struct, so each lifetime is `'static`.
fn trait_path(Remote { context, .. }: &Remote<'_>) -> TokenStream {
    let name = context.declaration.type_name(Generated::Calls);
    let arguments = context.declaration.generics.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(_) => quote!('static),
        GenericParam::Type(syn::TypeParam { ident, .. })
        | GenericParam::Const(syn::ConstParam { ident, .. }) => quote!(#ident),
    });
    quote!(#name<#(#arguments),*>)
}

fn definition(Remote { context, calls, .. }: &Remote<'_>) -> TokenStream {
    let declaration = context.declaration;
    let (owner, name) = (&declaration.name, declaration.type_name(Generated::Calls));
    let send = declaration.options.is_sync.then(|| quote!(+ ::core::marker::Send));
    let methods = calls.iter().map(|call| {
        let Called { entry, name, reply, .. } = call;
        let attrs = call.method_attrs(&format!("Answers `{}`.", call.text()));
        let (names, output) = (parameters(context, &entry.signature).0, &reply.ty);
        let types = entry.signature.arguments.iter().map(|argument| &argument.ty);
        quote! {
            #attrs
            fn #name(&self, #(#names: #types),*) -> impl ::core::future::Future<Output = #output> #send;
        }
    });
    let docs = format!(
        "Answers the calls of a `{owner}`. Write each method as an `async fn`, and give the value \
         to `Link::export_with`."
    );
    let message = format!("`{owner}` has calls, so it is exported only with an answerer");
    let label = format!("this needs a value that implements `{name}`");
    let note = format!("implement `{name}` for a type, and write `export_with(&owner, answerer)`");
    let (inherited, visibility) = (&declaration.inherited, &declaration.visibility);
    let (generics, where_clause) = (&declaration.generics, &declaration.generics.where_clause);
    quote! {
        #[doc = #docs]
        #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
        #(#inherited)*
        #visibility trait #name #generics #where_clause {
            #(#methods)*
        }
    }
}

fn dispatch(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, .. } = remote;
    let options = &context.declaration.options;
    let (runtime, send) = (&options.runtime, quote!(::core::marker::Send));
    let (boxed, pointer, threads) = if options.is_sync {
        (quote!(SharedAnswerer), quote!(Arc), quote!(+ #send + ::core::marker::Sync))
    } else {
        (quote!(LocalAnswerer), quote!(Rc), quote!())
    };
    let boxed = quote!(#bridge::__private::#boxed);

    let mut generics = remote.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    bounds.push(parse_quote!(__Answerer: 'static #threads));
    for syn::TypeParam { ident, .. } in remote.generics.type_params() {
        bounds.push(parse_quote!(#ident: 'static));
    }
    for call in remote.sendable_calls().filter(|_| options.is_sync) {
        for value in &call.arguments {
            bounds.extend(remote.bound_on(&value.ty, &call.entry.attributes, &send, &send));
        }
    }
    let head = head(remote, generics, quote!(#bridge::__private::RemoteWith));
    let arms = remote.sendable_calls().map(|call| arm(remote, call, &boxed));
    quote! {
        #[automatically_derived]
        #head {
            type Answerer = #boxed;

            fn __answerer(__answerer: __Answerer) -> #boxed {
                let __answerer = #runtime::__private::#pointer::new(__answerer);
                #boxed::new(move |__call, __reply_to| {
                    let __answerer = ::core::clone::Clone::clone(&__answerer);
                    match #bridge::__private::Call::name(__call) {
                        #(#arms)*
                        _ => ::core::result::Result::Err(#bridge::__private::Call::unknown(__call)),
                    }
                })
            }
        }
    }
}

/// Reads all the arguments, and gives the future that calls the method.
fn arm(remote: &Remote<'_>, call: &Called<'_>, boxed: &TokenStream) -> TokenStream {
    let (bridge, calls, name) = (remote.bridge, trait_path(remote), &call.name);
    let (attrs, text) = (call.attrs(), call.text());
    let (codecs, reply) = (call.codecs(bridge), call.reply.codec(bridge));
    let variables: Vec<_> = (0..codecs.len()).map(|index| format_ident!("__arg{index}")).collect();
    let passed = call.arguments.iter().zip(&variables).map(|(value, variable)| {
        if value.is_reference { quote!(&*#variable) } else { quote!(#variable) }
    });
    quote! {
        #attrs
        #text => {
            #(let #variables = (&#codecs).read(__call)?;)*
            #bridge::__private::Call::finish(__call)?;
            #boxed::answer(async move {
                let __answer = <__Answerer as #calls>::#name(&*__answerer, #(#passed),*);
                let __reply = __answer.await;
                #reply.answer(__reply_to, &__reply)
            })
        }
    }
}
