use signals_runtime::signals;

#[signals(signals_type = "Button", on_pressed(u32))]
struct Button {}

#[signals(signals_type = "Events", emitter_type = "Events", on_moved(u32))]
struct Slider {}

fn main() {}
