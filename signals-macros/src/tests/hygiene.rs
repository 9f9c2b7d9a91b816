//! Generated code keeps the rules in `expand/context.rs` for bindings and paths.

use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Ident, Item, PatIdent, Path, Stmt};

use crate::pipeline;

/// Panics at a binding or a path that the user's surroundings could break.
#[derive(Default)]
struct Checker {
    /// The functions in scope, each of which hides any constant of its name.
    functions: Vec<Ident>,
    bindings: usize,
}

impl VisitMut for Checker {
    fn visit_block_mut(&mut self, block: &mut Block) {
        let outer = self.functions.len();
        self.functions.extend(block.stmts.iter().filter_map(|statement| match statement {
            Stmt::Item(Item::Fn(function)) => Some(function.sig.ident.clone()),
            _ => None,
        }));
        visit_mut::visit_block_mut(self, block);
        self.functions.truncate(outer);
    }

    fn visit_pat_ident_mut(&mut self, PatIdent { ident, .. }: &mut PatIdent) {
        self.bindings += 1;
        let is_safe = ident.to_string().starts_with("__") || self.functions.contains(ident);
        assert!(is_safe, "a constant could capture `{ident}`");
    }

    fn visit_path_mut(&mut self, path: &mut Path) {
        let first = &path.segments[0].ident;
        assert!(first != "std" && first != "alloc", "a crate may have no `{first}`");
        visit_mut::visit_path_mut(self, path);
    }
}

#[test]
fn no_binding_can_be_captured_and_no_path_needs_std() {
    for flavour in [quote!(), quote!(sync)] {
        // The closures' parameters are the user's own bindings.
        let list = quote!(
            reflect, remote, a(u8, &str), b(u8) -> u8, c() -> ControlFlow<u8>,
            changed = "e", clone, assign, __f: u8 = |__g| 1, h: u8 = |__f| 2, #flavour
        );
        let item = quote!(
            struct A {
                #[signals(state)]
                d: State<u8>,
                #[signals(state)]
                __g: StateVec<u8>,
            }
        );
        let mut checker = Checker::default();
        checker.visit_file_mut(&mut syn::parse2(pipeline::attribute(list, item)).unwrap());
        assert!(checker.bindings > 0);
    }
}
