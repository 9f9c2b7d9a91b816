use signals_runtime::signals;

#[signals(type(char))]
#[derive(Default)]
struct Button {}

fn main() {}
