use signals_runtime::signals;

#[signals(mirror_type = "FarButton", on_pressed(u32))]
struct Button {}

fn main() {}
