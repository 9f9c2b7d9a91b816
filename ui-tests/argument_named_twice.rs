use signals_runtime::signals;

#[signals(on_moved(x: i32, x: i32))]
#[derive(Default)]
struct Button {}

fn main() {}
