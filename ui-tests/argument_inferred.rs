use signals_runtime::signals;

#[signals(on_loaded(Vec<_>))]
#[derive(Default)]
struct Button {}

fn main() {}
