//! Naming the lifetimes that a type leaves out.

use proc_macro2::Span;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Lifetime, ParenthesizedGenericArguments, Type, TypeFnPtr, TypeReference};

/// Names elided lifetimes with the three that a shape binds inside its arguments.
///
/// Further ones share the third name, which does no harm unless two of them are invariant.
#[derive(Default)]
pub struct LifetimeNames {
    used: usize,
}

impl LifetimeNames {
    pub fn next(&mut self) -> Lifetime {
        let name = ["'__a", "'__b", "'__c"][self.used.min(2)];
        self.used += 1;
        Lifetime::new(name, Span::call_site())
    }

    /// The type with a name for each `&` and `'_`.
    pub fn name_all(&mut self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visit_type_mut(&mut ty);
        ty
    }

    /// Whether some lifetimes had to share a name.
    pub fn are_exhausted(&self) -> bool {
        self.used > 3
    }

    fn are_unused(&self) -> bool {
        self.used == 0
    }
}

pub fn has_elided_lifetime(ty: &Type) -> bool {
    let mut names = LifetimeNames::default();
    names.name_all(ty);
    !names.are_unused()
}

/// Whether the type has a part, such as `Fn(..)`, in which a lifetime may rightly be hidden.
pub fn may_bind_lifetimes(ty: &Type) -> bool {
    struct Finder(bool);

    impl VisitMut for Finder {
        fn visit_type_fn_ptr_mut(&mut self, _: &mut TypeFnPtr) {
            self.0 = true;
        }

        fn visit_parenthesized_generic_arguments_mut(
            &mut self,
            _: &mut ParenthesizedGenericArguments,
        ) {
            self.0 = true;
        }

        fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
            self.0 = true;
        }

        fn visit_expr_mut(&mut self, expression: &mut Expr) {
            self.0 |= !matches!(expression, Expr::Lit(_) | Expr::Path(_));
        }
    }

    let mut finder = Finder(false);
    finder.visit_type_mut(&mut ty.clone());
    finder.0
}

impl VisitMut for LifetimeNames {
    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        if reference.lifetime.is_none() {
            reference.lifetime = Some(self.next());
        }
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = self.next();
        }
    }

    // An array's length is no part of the value.
    fn visit_expr_mut(&mut self, _: &mut Expr) {}

    // `fn(&T)` and `Fn(&T)` bind their own lifetimes.
    fn visit_type_fn_ptr_mut(&mut self, _: &mut TypeFnPtr) {}
    fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut ParenthesizedGenericArguments) {
    }
}
