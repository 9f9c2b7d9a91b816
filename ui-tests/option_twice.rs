use signals_runtime::signals;

#[signals(sync, sync, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
