//! The word `optional`, which means something only to a mirror.

use crate::errors::Errors;
use crate::model::Declaration;

pub fn check(declaration: &Declaration, errors: &mut Errors) {
    let Declaration { entries, computed, states, options, .. } = declaration;
    // A call without `remote` has an error of its own, and is always as visible as its struct.
    let marked = (entries
        .iter()
        .map(|each| (&each.name, &each.attributes, each.visibility.as_ref())))
    .chain(computed.iter().map(|each| (&each.name, &each.attributes, each.visibility.as_ref())))
    .chain(states.iter().map(|each| (&each.name, &each.attributes, None)))
    .filter(|(_, attributes, _)| attributes.is_optional);
    for (name, _, visibility) in marked {
        if options.remote.is_none() {
            errors.at(name, format!("`optional` lets a mirror's owner lack `{name}`; add the option `remote`, or remove `optional`"));
            return;
        }
        if !declaration.is_public(visibility) {
            errors.at(name, format!("`{name}` is less visible than its struct, so no mirror has it; remove `optional`"));
        }
    }
}
