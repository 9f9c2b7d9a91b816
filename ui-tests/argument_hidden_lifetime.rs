use signals_runtime::signals;

struct Token<'a>(&'a str);

#[signals(on_token(Token))]
#[derive(Default)]
struct Button {}

fn main() {}
