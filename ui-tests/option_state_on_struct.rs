use signals_runtime::signals;

#[signals(state, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
