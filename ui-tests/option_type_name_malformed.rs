use signals_runtime::signals;

#[signals(emitter_type = "handles::Button", on_pressed(u32))]
struct Button {}

fn main() {}
