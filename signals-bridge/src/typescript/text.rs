//! Puts a user's text into TypeScript, where it must stay text.

use crate::wire::quoted;

/// What a parameter or a type may not be called in a module.
const RESERVED: &str = "any arguments as await bigint boolean break case catch class const \
    continue debugger default delete do else enum eval export extends false finally for function \
    if implements import in infer instanceof interface intrinsic keyof let never new null number \
    object package private protected public readonly return static string super switch symbol \
    this throw true try typeof undefined unique unknown var void while with yield Promise";

/// An identifier that is as close to `name` as the language allows.
pub fn identifier(name: &str) -> String {
    let keep = |each: char| if is_letter(each) || each.is_ascii_digit() { each } else { '_' };
    let mut name: String = name.chars().map(keep).collect();
    if !name.starts_with(is_letter) {
        name.insert(0, '_');
    }
    if RESERVED.split(' ').any(|word| word == name) {
        name.push('_');
    }
    name
}

/// Unicode calls a few symbols alphabetic, such as letters in circles, that no identifier may have.
fn is_letter(character: char) -> bool {
    let is_symbol =
        matches!(character, '\u{24B6}'..='\u{24E9}' | '\u{2E2F}' | '\u{1F130}'..='\u{1F189}');
    character == '_' || character.is_alphabetic() && !is_symbol
}

/// A property's name, which may be a reserved word.
pub fn property(name: &str) -> String {
    let is_word = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|each| each.is_ascii_alphanumeric() || each == '_');
    if is_word { name.into() } else { quoted(name) }
}

/// A doc comment with its indentation and line break, or nothing for empty docs.
pub fn comment(docs: &str, indent: &str) -> String {
    // The first would end the comment, and the second is an order to the compiler.
    let docs = docs.trim().replace("*/", r"*\/").replace("@ts-", r"\@ts-");
    let lines: Vec<_> = docs.lines().collect();
    match lines[..] {
        [] => String::new(),
        [line] => format!("{indent}/** {line} */\n"),
        _ => {
            let line = |line| format!("{indent} * {line}").trim_end().to_owned() + "\n";
            format!("{indent}/**\n{}{indent} */\n", lines.into_iter().map(line).collect::<String>())
        }
    }
}

/// The text of doc attributes, each of which starts with the space after `///`.
pub fn join_docs(docs: &[&str]) -> String {
    let lines = docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
