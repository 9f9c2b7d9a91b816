use signals_runtime::signals;

#[signals(on_typed(Text))]
#[derive(Default)]
struct Button {}

fn main() {}
