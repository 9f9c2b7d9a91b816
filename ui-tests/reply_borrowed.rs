use signals_runtime::signals;

#[signals(on_lookup(&str) -> &str)]
#[derive(Default)]
struct Button {}

fn main() {}
