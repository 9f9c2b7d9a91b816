use signals_runtime::signals;

#[derive(Default)]
#[signals(on_pressed(u32))]
struct Button {}

fn main() {}
