//! Making every `macro_rules!` fragment safe to print again.

use syn::DeriveInput;
use syn::visit_mut::VisitMut;

use crate::model::{Declaration, Signature};
use crate::syntax::fragments::Parenthesise;

pub fn in_item(input: &mut DeriveInput) {
    Parenthesise.visit_derive_input_mut(input);
}

pub fn in_declaration(declaration: &mut Declaration) {
    Parenthesise.visit_generics_mut(&mut declaration.generics);
    for entry in declaration.entries.iter_mut().chain(&mut declaration.calls) {
        in_signature(&mut entry.signature);
    }
    for entry in &mut declaration.computed {
        Parenthesise.visit_type_mut(&mut entry.value.ty);
        if let Some(function) = &mut entry.function {
            Parenthesise.visit_expr_closure_mut(&mut function.closure);
        }
    }
    for field in &mut declaration.fields {
        Parenthesise.visit_type_mut(&mut field.ty);
    }
    for state in &mut declaration.states {
        Parenthesise.visit_type_mut(&mut state.value.ty);
    }
}

pub fn in_signature(signature: &mut Signature) {
    signature.types_mut().for_each(|ty| Parenthesise.visit_type_mut(ty));
}
