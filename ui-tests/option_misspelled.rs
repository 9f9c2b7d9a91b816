use signals_runtime::signals;

#[signals(snyc, on_pressed(u32))]
struct Button {}

fn main() {}
