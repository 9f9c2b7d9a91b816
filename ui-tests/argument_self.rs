use signals_runtime::signals;

#[signals(on_moved(&self, i32))]
#[derive(Default)]
struct Button {}

fn main() {}
