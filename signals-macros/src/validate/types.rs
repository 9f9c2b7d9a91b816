//! Types that the compiler would refuse once for each place where the expansion repeats them.

use syn::visit_mut::{self, VisitMut};
use syn::{BoundLifetimes, Error, Expr, GenericParam, Generics, Lifetime, Type};

/// Refuses what a method may take but a field's type cannot hold.
pub fn is_nameable(ty: &Type) -> syn::Result<()> {
    struct Finder(syn::Result<()>);

    impl VisitMut for Finder {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            let message = match ty {
                Type::ImplTrait(_) => {
                    "a signal cannot use `impl Trait`; write `&dyn Trait`, or give the struct a type parameter"
                }
                Type::Infer(_) => "a signal's types cannot be inferred; write the type",
                Type::Path(path) if path.path.is_ident("self") => {
                    "to pass the owner, write `&Self`"
                }
                _ => return visit_mut::visit_type_mut(self, ty),
            };
            self.0 = Err(Error::new_spanned(ty, message));
        }

        // An array's length is no part of the value.
        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }

    let mut finder = Finder(Ok(()));
    finder.visit_type_mut(&mut ty.clone());
    finder.0
}

/// Refuses a named lifetime that neither the struct nor a `for<..>` in the type declares.
pub fn knows_lifetimes(ty: &Type, generics: &Generics) -> syn::Result<()> {
    #[derive(Default)]
    struct Lifetimes {
        declared: Vec<Lifetime>,
        used: Vec<Lifetime>,
    }

    impl VisitMut for Lifetimes {
        fn visit_bound_lifetimes_mut(&mut self, binder: &mut BoundLifetimes) {
            for parameter in &binder.lifetimes {
                if let GenericParam::Lifetime(parameter) = parameter {
                    self.declared.push(parameter.lifetime.clone());
                }
            }
        }

        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            self.used.push(lifetime.clone());
        }

        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }

    let mut found = Lifetimes::default();
    found.declared.extend(generics.lifetimes().map(|parameter| parameter.lifetime.clone()));
    found.visit_type_mut(&mut ty.clone());
    let is_known = |lifetime: &Lifetime| {
        lifetime.ident == "_" || lifetime.ident == "static" || found.declared.contains(lifetime)
    };
    match found.used.iter().find(|lifetime| !is_known(lifetime)) {
        Some(unknown) => Err(Error::new_spanned(
            unknown,
            format!("the struct has no lifetime `{unknown}`; write `'_` to borrow for one emit"),
        )),
        None => Ok(()),
    }
}
