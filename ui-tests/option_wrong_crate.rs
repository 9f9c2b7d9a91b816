use signals_runtime::signals;

#[signals(crate = "sigs", on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
