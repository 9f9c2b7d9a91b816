//! What computed entries depend on: each input exists, and none leads back to its entry.

use syn::ext::IdentExt;
use syn::{Ident, Member};

use crate::errors::Errors;
use crate::model::{Computed, Declaration};

/// Takes the function from each entry that has a wrong input or closes a cycle. The names in
/// `refused` have had their error.
pub fn check(declaration: &mut Declaration, refused: &[Ident], errors: &mut Errors) {
    for index in 0..declaration.computed.len() {
        let entry = &declaration.computed[index];
        let mut is_whole = true;
        for input in entry.inputs().iter().filter(|input| !is_readable(declaration, input)) {
            is_whole = false;
            if !refused.iter().any(|name| name.unraw() == input.unraw())
                && let Some(message) = advice(declaration, entry, input)
            {
                // The derive is not given a field whose `#[cfg]` is off, as the entry's may be.
                errors.under(&entry.attributes.cfgs, input, message);
            }
        }
        declaration.computed[index].function.take_if(|_| !is_whole);
    }

    let mut is_done = vec![false; declaration.computed.len()];
    for index in 0..is_done.len() {
        break_cycles(&mut declaration.computed, &mut vec![index], &mut is_done, errors);
    }
}

/// Lets the parameter `_edits` name the input `edits`, for a closure that follows a value and does
/// not read it. A member that is itself called `_edits` comes first.
pub fn resolve_underscores(declaration: &mut Declaration) {
    let names: Vec<_> = readable_names(declaration).cloned().collect();
    let find = |text: &str| names.iter().find(|name| name.unraw() == text);
    let functions = declaration.computed.iter_mut().filter_map(|entry| entry.function.as_mut());
    for input in functions.flat_map(|function| &mut function.inputs) {
        let text = input.unraw().to_string();
        if find(&text).is_none()
            && let Some(name) = text.strip_prefix('_').and_then(find)
        {
            let span = input.span();
            *input = name.clone();
            input.set_span(span);
        }
    }
}

fn readable_names(declaration: &Declaration) -> impl Iterator<Item = &Ident> {
    let states = declaration.states.iter().map(|state| &state.name);
    states.chain(declaration.computed.iter().map(|entry| &entry.name))
}

fn is_readable(declaration: &Declaration, input: &Ident) -> bool {
    readable_names(declaration).any(|name| name.unraw() == input.unraw())
}

/// Says why `input` is none, unless it is a field whose mark has had an error.
fn advice(declaration: &Declaration, entry: &Computed, input: &Ident) -> Option<String> {
    let is_input = |name: &Ident| name.unraw() == input.unraw();
    let mut fields = declaration.fields.iter();
    if let Some(field) =
        fields.find(|field| matches!(&field.member, Member::Named(name) if is_input(name)))
    {
        return (!field.is_marked).then(|| format!(
            "`{input}` is a plain field, so `{}` could not tell when it changes; make it a `State` marked `#[signals(state)]`",
            entry.name
        ));
    }
    let signals = declaration.entries.iter().map(|signal| &signal.name);
    if signals.chain(&declaration.options.changed).any(is_input) {
        return Some(format!(
            "`{input}` is a signal, and has no value to read; an input is a state or a computed entry"
        ));
    }

    let text = input.unraw().to_string();
    let distance = |name: &&Ident| strsim::damerau_levenshtein(&text, &name.unraw().to_string());
    let others: Vec<_> = readable_names(declaration).filter(|name| **name != entry.name).collect();
    let help = match others.iter().copied().min_by_key(distance) {
        Some(nearest) if distance(&nearest) <= text.len().div_ceil(3) => {
            format!("did you mean `{nearest}`?")
        }
        Some(_) => {
            let names: Vec<_> = others.iter().map(|name| format!("`{name}`")).collect();
            format!("its inputs can be {}", names.join(", "))
        }
        None => "mark a field `#[signals(state)]`".to_owned(),
    };
    Some(format!("`{}` has no state or computed entry `{input}`; {help}", declaration.name))
}

/// Follows the inputs of the last entry on `path`, and reports one that is on the path already.
fn break_cycles(
    entries: &mut [Computed],
    path: &mut Vec<usize>,
    is_done: &mut [bool],
    errors: &mut Errors,
) {
    let Some(&last) = path.last().filter(|last| !is_done[**last]) else { return };
    'inputs: for input in entries[last].inputs().to_vec() {
        for next in 0..entries.len() {
            if entries[next].name.unraw() != input.unraw() {
                continue;
            }
            if let Some(start) = path.iter().position(|index| *index == next) {
                let cycle = path[start..].iter().chain([&next]);
                let names: Vec<_> =
                    cycle.map(|index| format!("`{}`", entries[*index].name)).collect();
                let cycle = names.join(" -> ");
                errors.at(&input, format!("`{input}` depends on itself: {cycle}; remove one of these inputs, or make one entry a state"));
                entries[last].function = None;
                break 'inputs;
            }
            path.push(next);
            break_cycles(entries, path, is_done, errors);
            path.pop();
        }
    }
    is_done[last] = true;
}
