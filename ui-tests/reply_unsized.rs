use signals_runtime::signals;

#[signals(on_name() -> str)]
#[derive(Default)]
struct Button {}

fn main() {}
