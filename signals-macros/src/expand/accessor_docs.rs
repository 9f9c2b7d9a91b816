//! An accessor's docs: the user's own, and a line that shows its listener.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Expr, ExprLit, Lit, Type};

use super::member::{Kind, Member, Source};
use super::shape::is_plain;
use crate::model::{Argument, Signature};
use crate::syntax::type_text::{reference_text, type_text};
use crate::syntax::types::{is_object_without_lifetime, is_reference, ungrouped};

pub fn expand(member: &Member<'_>) -> TokenStream {
    let (noun, listener) = match &member.kind {
        Kind::Signal(signal) if signal.is_async => {
            ("async signal", format!("async {}", closure_head(signal.signature)))
        }
        Kind::Signal(signal) => ("signal", closure_head(signal.signature)),
        Kind::State(state) => {
            let (value, item) = (reference_text(state.declared), type_text(state.declared));
            let new_and_old = format!("|new: {value}, old: {value}|");
            match state.source {
                Source::Field(_) => ("state", new_and_old),
                Source::Computed(_) => ("computed value", new_and_old),
                Source::List(_) => {
                    ("list", format!("|at: &usize, removed: &[{item}], added: &[{item}]|"))
                }
            }
        }
    };
    let written = &member.attributes.docs;
    let fallback =
        written.is_empty().then(|| format!("The {noun} `{}`.", member.text())).into_iter();
    // rustdoc removes the indent that all lines share. A smaller one here would turn the user's
    // text into a code block.
    let indent = " ".repeat(indent(written));
    let shape = match &member.kind {
        Kind::Signal(signal) if !is_plain(signal.signature) => Some(shape_line(signal.signature)),
        _ => None,
    };
    let lines = [format!("Listener: `{listener}`")].into_iter().chain(shape);
    let lines = lines.map(|line| format!("{indent}{line}"));
    quote!(#(#written)* #(#[doc = #fallback])* #(#[doc = ""] #[doc = #lines])*)
}

/// Says how to write an encoded shape, which rustdoc prints in full.
fn shape_line(signature: &Signature) -> String {
    let argument = |Argument { ty, .. }: &Argument| {
        if is_reference(ty) { type_text(ty) } else { reference_text(ty) }
    };
    let arguments: Vec<String> = signature.arguments.iter().map(argument).collect();
    let shape = format!("shape!(fn({}){})", arguments.join(", "), reply_text(signature));
    format!("The long `fn` type above is written `{shape}`.")
}

fn reply_text(signature: &Signature) -> String {
    signature.reply.ty().map(|ty| format!(" -> {}", type_text(ty))).unwrap_or_default()
}

/// The start of a closure that listens to this signal: `|from: &u32, to: &u32| -> bool`.
fn closure_head(signature: &Signature) -> String {
    let parameter = |Argument { name, ty, .. }: &Argument| {
        let name = name.as_ref().map_or_else(|| "_".to_owned(), ToString::to_string);
        format!("{name}: {}", borrowed_text(ty))
    };
    let parameters: Vec<String> = signature.arguments.iter().map(parameter).collect();
    format!("|{}|{}", parameters.join(", "), reply_text(signature))
}

/// The type in which a listener gets an argument.
fn borrowed_text(ty: &Type) -> String {
    match ungrouped(ty) {
        Type::Reference(reference)
            if reference.mutability.is_some() && is_object_without_lifetime(&reference.elem) =>
        {
            format!("&mut ({} + '_)", type_text(ungrouped(&reference.elem)))
        }
        reference @ Type::Reference(_) => type_text(reference),
        _ => reference_text(ty),
    }
}

/// The smallest indent among the lines of a doc comment.
fn indent(docs: &[Attribute]) -> usize {
    let text = |doc: &Attribute| match &doc.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    };
    let texts: Vec<String> = docs.iter().filter_map(text).collect();
    let lines = texts.iter().flat_map(|text| text.lines()).filter(|line| !line.trim().is_empty());
    lines.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min().unwrap_or(0)
}
