use signals_runtime::signals;

#[signals(on_token(&'a str))]
struct Lexer<'a> {
    source: &'a str,
}

fn shorten<'short>(lexer: Lexer<'static>) -> Lexer<'short> {
    lexer
}

fn main() {}
