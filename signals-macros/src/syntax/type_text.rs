//! A type as a person would write it. Tokens print with spaces between all of them.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Type;
use syn::visit_mut::VisitMut;

use super::fragments::{Parenthesise, enclose_sum};

pub fn type_text(ty: &Type) -> String {
    let (mut ty, mut text) = (ty.clone(), String::new());
    Parenthesise.visit_type_mut(&mut ty);
    write(ty.to_token_stream(), &mut text);
    text.trim_end().to_owned()
}

/// The text of a shared reference to this type.
pub fn reference_text(ty: &Type) -> String {
    let mut ty = ty.clone();
    enclose_sum(&mut ty);
    format!("&{}", type_text(&ty))
}

fn write(tokens: TokenStream, text: &mut String) {
    let mut symbol = String::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{ ", " }"),
                    Delimiter::None => ("", ""),
                };
                text.push_str(open);
                write(group.stream(), text);
                text.truncate(text.trim_end().len());
                text.push_str(close);
            }
            TokenTree::Punct(punct)
                if punct.spacing() == Spacing::Joint && punct.as_char() != '\'' =>
            {
                symbol.push(punct.as_char());
            }
            TokenTree::Punct(punct) => {
                symbol.push(punct.as_char());
                write_symbol(&std::mem::take(&mut symbol), text);
            }
            word => write_word(&word.to_string(), text),
        }
    }
}

fn write_symbol(symbol: &str, text: &mut String) {
    if matches!(symbol, "," | ";" | ":" | ">" | "->" | "+" | "=") {
        text.truncate(text.trim_end().len());
    }
    match symbol {
        "," | ";" | ":" => text.extend([symbol, " "]),
        "->" | "+" | "=" => text.extend([" ", symbol, " "]),
        _ => text.push_str(symbol),
    }
}

fn write_word(word: &str, text: &mut String) {
    let is_lifetime = text.ends_with('\'');
    if text.ends_with(|last: char| last.is_alphanumeric() || "_>)]\"".contains(last)) {
        text.push(' ');
    }
    text.push_str(word);
    if is_lifetime || matches!(word, "mut" | "const" | "dyn" | "as") {
        text.push(' ');
    }
}

#[cfg(test)]
mod tests {
    use super::type_text;

    #[test]
    fn formatted_types_come_back_unchanged() {
        for text in [
            "u32",
            "&mut [u8]",
            "&'static [&'a str]",
            "Cow<'_, str>",
            "Vec<Option<(u8, [u16; 4])>>",
            "(u8,)",
            "&(dyn Fn(&str) -> bool + Send + 'static)",
            "<Self as std::ops::Add<u8>>::Output",
            "Box<dyn for<'a> Iterator<Item = &'a u8>>",
            "*const u8",
        ] {
            assert_eq!(type_text(&syn::parse_str(text).unwrap()), text);
        }
    }
}
