use signals_runtime::signals;

#[signals(field, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
