//! Names that are reserved or taken.

use std::collections::HashMap;

use syn::ext::IdentExt;
use syn::{Error, Ident};

use crate::model::{Attributes, Options};

/// The names claimed so far, each with the `#[cfg]`s of its claims.
pub struct Names {
    conditions: HashMap<String, Vec<String>>,
    has_reflect: bool,
    has_assign: bool,
}

impl Names {
    pub fn new(options: &Options) -> Self {
        Self {
            conditions: HashMap::new(),
            has_reflect: options.reflects,
            has_assign: options.assign.is_some(),
        }
    }

    pub fn claim(&mut self, name: &Ident, attributes: &Attributes) -> syn::Result<()> {
        let text = name.unraw().to_string();
        if self.is_reserved(&text) {
            let message = format!(
                "`{text}` is reserved for a generated method; choose another name, such as `on_{text}`"
            );
            return Err(Error::new(name.span(), message));
        }

        // Whether two different conditions exclude each other is for the compiler to find.
        let condition = attributes.condition();
        let earlier = self.conditions.entry(text.clone()).or_default();
        if earlier
            .iter()
            .any(|other| other.is_empty() || condition.is_empty() || *other == condition)
        {
            return Err(Error::new(
                name.span(),
                format!("`{text}` is declared twice; rename or remove one"),
            ));
        }
        earlier.push(condition);
        Ok(())
    }

    fn is_reserved(&self, name: &str) -> bool {
        matches!(name, "emit" | "emitter" | "new" | "clone" | "owner_is_gone")
            || (self.has_assign && name == "assign")
            || (self.has_reflect && matches!(name, "connect_by_name" | "connect_all" | "signals"))
    }
}
