use signals_runtime::signals;

#[signals("on_pressed")]
#[derive(Default)]
struct Button {}

fn main() {}
