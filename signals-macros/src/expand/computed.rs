//! The methods behind a computed entry's accessor.
//!
//! Each entry has a private function that binds it alone, given the entries that it reads. An
//! accessor calls those of all the entries under it, once each. If accessors called each other
//! instead, a ladder of diamonds would take exponential time.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure, Ident, ReturnType, Type};

use super::bounds;
use super::context::Context;
use super::member::Member;
use crate::model::Computed;
use crate::syntax::spans::generated_at;

/// The name of the entry's field in `ButtonSignals`, and of the function that binds it.
pub fn hidden_name(member: &Member<'_>) -> Ident {
    format_ident!("__computed_{}", member.text())
}

fn variable(name: &Ident) -> Ident {
    format_ident!("__input_{}", name.unraw(), span = generated_at(name.span()))
}

/// The body of the accessor.
pub fn accessor_body(context: &Context<'_>, member: &Member<'_>) -> TokenStream {
    let call = |member: &Member<'_>| {
        let inputs = context.inputs(member).filter(|input| input.computed().is_some());
        let arguments = inputs.map(|input| {
            let (cfgs, variable) = (&input.attributes.cfgs, variable(&input.name));
            quote!(#(#cfgs)* #variable)
        });
        let function = hidden_name(member);
        quote!(Self::#function(self #(, #arguments)*))
    };
    let mut under = context.with_inputs(member);
    under.pop();
    let bindings = under.into_iter().filter(|each| each.computed().is_some()).map(|each| {
        let (cfgs, variable, call) = (&each.attributes.cfgs, variable(&each.name), call(each));
        quote!(#(#cfgs)* let #variable = #call;)
    });
    let own = call(member);
    quote!(#(#bindings)* #own)
}

/// The function that binds one entry. It takes no `self`, so that the user's closure sees none.
pub fn binder(context: &Context<'_>, member: &Member<'_>, entry: &Computed) -> TokenStream {
    let Context { flavour, private, .. } = context;
    let (name, attrs, ty) = (hidden_name(member), member.attrs(), &entry.value.ty);
    let (mut parameters, mut fields) = (Vec::new(), Vec::new());
    for input in context.inputs(member) {
        let (cfgs, variable) = (&input.attributes.cfgs, variable(&input.name));
        if let Some(Computed { value, .. }) = input.computed() {
            let ty = &value.ty;
            parameters.push(quote!(#(#cfgs)* #variable: &#flavour::StateSignal<#ty>));
        } else {
            let (accessor, allow) = (&input.name, input.allow_deprecated());
            fields.push(quote!(#(#cfgs)* #allow let #variable = Self::#accessor(__this);));
        }
    }
    let value = entry.function.as_ref().map_or_else(
        || quote!(::core::unreachable!()),
        |function| {
            let inputs = function.inputs.iter().map(variable);
            let (signals, closure) =
                (context.emitters_of(quote!(__this)), typed(&function.closure, ty));
            // A type that lacks `PartialEq` is reported where it is written.
            quote_spanned! {generated_at(ty.span())=>
                #private::ComputedEntry::<#ty>::get(&#signals.#name, (#(#inputs,)*), #closure)
            }
        },
    );
    let where_clause = bounds::where_clause(&bounds::to_observe(context, member));
    quote! {
        #attrs
        #[inline]
        fn #name<'__this>(
            __this: &'__this Self #(, #parameters)*
        ) -> &'__this #flavour::StateSignal<#ty> #where_clause {
            #(#fields)*
            #value
        }
    }
}

/// The closure with its return type, so that a wrong result is reported in its body.
fn typed(closure: &ExprClosure, ty: &Type) -> TokenStream {
    let ExprClosure { inputs, output, body, .. } = closure;
    match (output, &**body) {
        (ReturnType::Type(..), _) => quote!(#closure),
        (_, Expr::Block(block)) if block.label.is_none() && block.attrs.is_empty() => {
            quote!(|#inputs| -> #ty #body)
        }
        _ => quote!(|#inputs| -> #ty { #body }),
    }
}
