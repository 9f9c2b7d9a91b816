use signals_runtime::signals;

#[signals(threads = true, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
