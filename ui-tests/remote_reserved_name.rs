use signals_runtime::signals;

#[signals(remote, siginit(), ask(String) -> bool)]
pub struct Prompt {}

fn main() {}
