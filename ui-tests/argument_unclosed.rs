use signals_runtime::signals;

#[signals(on_loaded(Vec<u8))]
#[derive(Default)]
struct Button {}

fn main() {}
