//! Finding the comma that ends an item, without parsing more of it than a closure.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Expr, Token};

/// Takes the tokens before the next comma that is outside `<..>` and closures, and skips that comma.
pub fn next_item(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let ahead = input.fork();
    let (item, open_angles) = until_comma(&ahead, true)?;
    if open_angles == 0 {
        input.advance_to(&ahead);
        return Ok(item);
    }
    // A forgotten `>` must not swallow the rest of the list.
    Ok(until_comma(input, false)?.0)
}

/// Whether `=` and the start of a closure come next.
pub fn starts_a_function(input: ParseStream<'_>) -> bool {
    input.peek(Token![=])
        && (input.peek2(Token![|]) || input.peek2(Token![move]) || input.peek2(Token![async]))
}

/// Returns the item, and how many `<` it left open.
fn until_comma(input: ParseStream<'_>, pairs_angles: bool) -> syn::Result<(TokenStream, usize)> {
    let mut item = Vec::new();
    let mut open_angles = 0_usize;
    let mut is_in_arrow = false;
    while !input.is_empty() {
        if starts_a_function(input) {
            item.push(input.parse()?);
            take_closure(input, &mut item)?;
            continue;
        }
        let token = input.parse()?;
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
    Ok((item.into_iter().collect(), open_angles))
}

/// Takes a closure, whose commas and `<` mean other things. Of a malformed one it takes the `|..|`.
fn take_closure(input: ParseStream<'_>, item: &mut Vec<TokenTree>) -> syn::Result<()> {
    let mut end = input.fork();
    if end.parse::<Expr>().is_err() {
        end = input.fork();
        let mut bars = 0;
        while bars < 2 && !end.is_empty() {
            bars +=
                usize::from(matches!(end.parse()?, TokenTree::Punct(bar) if bar.as_char() == '|'));
        }
    }
    while input.cursor() < end.cursor() {
        item.push(input.parse()?);
    }
    Ok(())
}
