use signals_runtime::signals;

#[signals(optional on_paused())]
struct Queue {}

fn main() {}
