//! One `#[signals(..)]` list: entries and options, in any order.

use darling::ast::NestedMeta;
use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, Token};

use super::{entry, options};
use crate::errors::Errors;
use crate::model::Entry;

/// What the lists of one struct hold.
#[derive(Default)]
pub struct Items {
    pub entries: Vec<Entry>,
    pub options: Vec<NestedMeta>,
    /// True even if the only signal is malformed, so that the struct keeps its field.
    pub names_a_signal: bool,
}

impl Items {
    pub fn read(&mut self, list: TokenStream, errors: &mut Errors) {
        for item in split_at_commas(list) {
            if is_option(&item) {
                self.options
                    .extend(errors.check(NestedMeta::parse_meta_list(item)).into_iter().flatten());
            } else {
                self.names_a_signal = true;
                let result =
                    (|input: ParseStream<'_>| self.read_entries(input, errors)).parse2(item);
                errors.check(result);
            }
        }
    }

    /// Reads one entry, and more if the commas between them were forgotten.
    fn read_entries(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        self.entries.push(entry::entry(input, errors)?);
        while !input.is_empty() {
            let missing_comma = input.error("expected `,` between signals");
            let Ok(entry) = entry::entry(input, &mut Errors::default()) else {
                return Err(missing_comma);
            };
            errors.push(missing_comma);
            self.entries.push(entry);
        }
        Ok(())
    }
}

/// Whether the item is `name = ..`, or a bare name that is, or looks like, an option.
fn is_option(item: &TokenStream) -> bool {
    let parser = |input: ParseStream<'_>| {
        let name = input.call(Ident::parse_any)?;
        let is_option =
            input.peek(Token![=]) || (input.is_empty() && options::nearest(&name).is_some());
        input.parse::<TokenStream>().map(|_| is_option)
    };
    parser.parse2(item.clone()).unwrap_or(false)
}

/// Splitting comes first so that one malformed item cannot spoil the next.
fn split_at_commas(list: TokenStream) -> Vec<TokenStream> {
    let mut items = Vec::new();
    let mut item = TokenStream::new();
    let mut open_angles = 0_usize;
    let mut is_in_arrow = false;
    for token in list {
        let punct = match &token {
            TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        match punct {
            Some(('<', _)) => open_angles += 1,
            Some(('>', _)) if !is_in_arrow => open_angles = open_angles.saturating_sub(1),
            Some((',', _)) if open_angles == 0 => {
                items.push(std::mem::take(&mut item));
                continue;
            }
            _ => {}
        }
        is_in_arrow = punct == Some(('-', Spacing::Joint));
        item.extend([token]);
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}
