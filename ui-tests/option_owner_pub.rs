use signals_runtime::signals;

#[signals(owner = "pub", on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
