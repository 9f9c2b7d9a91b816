//! Keeping the meaning of `macro_rules!` fragments.
//!
//! A `$t:ty` or `$n:expr` arrives in an invisible group, which the compiler ignores in a macro's
//! output. `&$t` would become `&dyn A + B`, and `$n * 2` would become `1 + 1 * 2`.

use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ReturnType, Type, TypeParen, TypePtr, TypeReference, token};

/// Writes out the parentheses that such a group stands for, where they matter.
pub struct Parenthesise;

impl VisitMut for Parenthesise {
    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        visit_mut::visit_type_reference_mut(self, reference);
        enclose_sum(&mut reference.elem);
    }

    fn visit_type_ptr_mut(&mut self, pointer: &mut TypePtr) {
        visit_mut::visit_type_ptr_mut(self, pointer);
        enclose_sum(&mut pointer.elem);
    }

    fn visit_return_type_mut(&mut self, output: &mut ReturnType) {
        visit_mut::visit_return_type_mut(self, output);
        if let ReturnType::Type(_, ty) = output {
            enclose_sum(ty);
        }
    }

    // syn prints the parentheses that an expression needs, once it sees no group there.
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        while let Expr::Group(group) = expression {
            *expression = (*group.expr).clone();
        }
        visit_mut::visit_expr_mut(self, expression);
    }
}

/// Puts parentheses around a type such as `dyn A + B`, so that it can follow a `&`.
pub fn enclose_sum(ty: &mut Type) {
    match ty {
        Type::Group(group) => enclose_sum(&mut group.elem),
        Type::TraitObject(object) if object.bounds.len() > 1 || object.bounds.trailing_punct() => {
            let (paren_token, elem) = (token::Paren::default(), Box::new(ty.clone()));
            *ty = Type::Paren(TypeParen { attrs: Vec::new(), paren_token, elem });
        }
        _ => {}
    }
}
