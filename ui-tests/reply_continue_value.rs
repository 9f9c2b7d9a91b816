use signals_runtime::signals;

#[signals(on_key(char) -> std::ops::ControlFlow<(), u32>)]
#[derive(Default)]
struct Button {}

fn main() {}
