use signals_runtime::signals;

#[signals(on_moved(x:))]
#[derive(Default)]
struct Button {}

fn main() {}
