//! One `#[signals(..)]` list: entries and options, in any order.

use darling::ast::NestedMeta;
use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, Meta, Token};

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
        for item in split_at_commas(list, true) {
            let result = (|input: ParseStream<'_>| self.read_items(input, errors)).parse2(item);
            errors.check(result);
        }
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
        if !starts_an_option(input) {
            self.names_a_signal = true;
            self.entries.push(entry::entry(input, errors)?);
        } else if input.peek2(Token![=]) {
            self.options.push(options::with_value(input)?);
        } else {
            let flag = input.call(Ident::parse_any)?;
            self.options.push(NestedMeta::Meta(Meta::Path(flag.into())));
        }
        Ok(())
    }
}

/// Whether `name =` comes next, or a bare name that is, or looks like, an option.
fn starts_an_option(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.call(Ident::parse_any).is_ok_and(|name| {
        let is_bare = ahead.is_empty() || ahead.peek(Ident::peek_any) || ahead.peek(Token![#]);
        ahead.peek(Token![=]) || (is_bare && (name == "state" || options::nearest(&name).is_some()))
    })
}

/// Splitting comes first so that one malformed item cannot spoil the next.
pub fn split_at_commas(list: TokenStream, pairs_angles: bool) -> Vec<TokenStream> {
    let mut items = Vec::new();
    let mut item = Vec::new();
    let mut open_angles = 0_usize;
    let mut is_in_arrow = false;
    for token in list {
        let punct = match &token {
            TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        match punct {
            Some(('<', _)) if pairs_angles => open_angles += 1,
            Some(('>', _)) if !is_in_arrow => open_angles = open_angles.saturating_sub(1),
            Some((',', _)) if open_angles == 0 => {
                items.push(item.drain(..).collect());
                continue;
            }
            _ => {}
        }
        is_in_arrow = punct == Some(('-', Spacing::Joint));
        item.push(token);
    }
    let last = item.into_iter().collect();
    if open_angles == 0 {
        items.push(last);
    } else {
        // A forgotten `>` must not swallow the rest of the list.
        items.extend(split_at_commas(last, false));
    }
    items.retain(|item: &TokenStream| !item.is_empty());
    items
}
