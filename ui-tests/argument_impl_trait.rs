use signals_runtime::signals;

#[signals(on_logged(impl Debug))]
#[derive(Default)]
struct Button {}

fn main() {}
