use signals_runtime::signals;

#[signals(self())]
#[derive(Default)]
struct Button {}

fn main() {}
