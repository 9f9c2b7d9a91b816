use signals_runtime::signals;

#[signals(on_validate(&str) ->)]
#[derive(Default)]
struct Button {}

fn main() {}
