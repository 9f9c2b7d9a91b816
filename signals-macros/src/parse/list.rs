//! One `#[signals(..)]` list: entries and options, in any order.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, Token};

use super::{call, commas, computed, entry, options};
use crate::errors::Errors;
use crate::model::{Computed, Entry};

/// What the lists of one struct hold.
#[derive(Default)]
pub struct Items {
    pub entries: Vec<Entry>,
    pub computed: Vec<Computed>,
    pub calls: Vec<Entry>,
    pub options: Vec<options::Item>,
    /// True even if the only entry is malformed, so that the struct keeps its field.
    pub needs_a_field: bool,
}

impl Items {
    pub fn read(&mut self, list: TokenStream, errors: &mut Errors) {
        let read_all = |list: ParseStream<'_>| {
            while !list.is_empty() {
                // The item's end is found first, so that a malformed item cannot spoil the next.
                let item = commas::next_item(list)?;
                if !item.is_empty() {
                    let read = |input: ParseStream<'_>| self.read_items(input, errors);
                    let result = read.parse2(item);
                    errors.check(result);
                }
            }
            Ok(())
        };
        let result = read_all.parse2(list);
        errors.check(result);
    }

    /// Reads one item, and more if the commas between them were forgotten.
    fn read_items(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        self.read_item(input, errors)?;
        while !input.is_empty() {
            let missing_comma = input.error("expected `,` between the items of the list");
            input.parse::<Option<Token![;]>>()?;
            if self.read_item(input, &mut Errors::default()).is_err() {
                return Err(missing_comma);
            }
            errors.push(missing_comma);
        }
        Ok(())
    }

    fn read_item(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        if !entry::starts_async(input) && starts_an_option(input) {
            let option = options::item(input)?;
            self.needs_a_field |= option.is("changed");
            self.options.push(option);
            return Ok(());
        }
        self.needs_a_field = true;
        let head = entry::head(input, errors)?;
        if head.is_call {
            self.calls.push(call::read(head, input, errors)?);
        } else if computed::is_next(input) {
            if let Some(word) = head.asyncness {
                errors.at(word, "a computed entry cannot be `async`; remove this");
            }
            self.computed.push(computed::read(head, input, errors)?);
        } else {
            self.entries.push(entry::signal(head, input, errors)?);
        }
        Ok(())
    }
}

/// Whether `name =` comes next without a closure, or a bare name that is, or looks like, an option.
fn starts_an_option(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.call(Ident::parse_any).is_ok_and(|name| {
        let is_bare = ahead.is_empty() || ahead.peek(Ident::peek_any) || ahead.peek(Token![#]);
        let has_value = ahead.peek(Token![=]) && !commas::starts_a_function(&ahead);
        has_value || (is_bare && (name == "state" || options::nearest(&name).is_some()))
    })
}
