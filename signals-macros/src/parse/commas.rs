//! Finding the comma that ends an item, without parsing the item.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::parse::ParseStream;

/// Takes the tokens before the next comma that is outside `<..>`, and skips that comma.
pub fn next_item(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    input.step(|cursor| {
        let (item, rest, open_angles) = until_comma(*cursor, true);
        if open_angles == 0 {
            return Ok((item, rest));
        }
        // A forgotten `>` must not swallow the rest of the list.
        let (item, rest, _) = until_comma(*cursor, false);
        Ok((item, rest))
    })
}

/// Returns the item, the place after its comma, and how many `<` it left open.
fn until_comma(mut cursor: Cursor<'_>, pairs_angles: bool) -> (TokenStream, Cursor<'_>, usize) {
    let mut item = Vec::new();
    let mut open_angles = 0_usize;
    let mut is_in_arrow = false;
    while let Some((token, rest)) = cursor.token_tree() {
        cursor = rest;
        let punct = match &token {
            TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        match punct {
            Some(('<', _)) if pairs_angles => open_angles += 1,
            Some(('>', _)) if !is_in_arrow => open_angles = open_angles.saturating_sub(1),
            Some((',', _)) if open_angles == 0 => break,
            _ => {}
        }
        is_in_arrow = punct == Some(('-', Spacing::Joint));
        item.push(token);
    }
    (item.into_iter().collect(), cursor, open_angles)
}
