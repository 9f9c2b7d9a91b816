use signals_runtime::signals;

#[signals(owner = pub(crate), on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {}
