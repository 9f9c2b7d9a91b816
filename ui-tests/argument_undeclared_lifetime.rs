use signals_runtime::signals;

#[signals(on_typed(&'a str))]
#[derive(Default)]
struct Button {}

fn main() {}
