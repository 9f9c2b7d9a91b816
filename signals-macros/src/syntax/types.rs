//! What a type's spelling says about it.

use syn::{GenericArgument, PathArguments, PathSegment, Type, TypeParamBound};

/// Looks through parentheses, and the invisible ones that `macro_rules!` puts around a type.
pub fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        Type::Paren(paren) => ungrouped(&paren.elem),
        _ => ty,
    }
}

pub fn is_unit(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

pub fn is_reference(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::Reference(_))
}

pub fn is_unsized(ty: &Type) -> bool {
    match ungrouped(ty) {
        Type::Slice(_) | Type::TraitObject(_) => true,
        Type::Path(path) => path.path.is_ident("str"),
        _ => false,
    }
}

pub fn is_object_without_lifetime(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::TraitObject(object)
        if !object.bounds.iter().any(|bound| matches!(bound, TypeParamBound::Lifetime(_))))
}

/// The last segment of a type that is a path: `State<T>` in `sync::State<T>`.
pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match ungrouped(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

/// The generic argument at `index`, if it is a type: at 1, the `C` of `ControlFlow<B, C>`.
pub fn type_argument(ty: &Type, index: usize) -> Option<&Type> {
    let PathArguments::AngleBracketed(list) = &last_segment(ty)?.arguments else { return None };
    match list.args.iter().nth(index)? {
        GenericArgument::Type(argument) => Some(argument),
        _ => None,
    }
}
