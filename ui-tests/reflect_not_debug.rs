use signals_runtime::signals;

struct Key;

#[signals(reflect, on_key(u32, Key))]
#[derive(Default)]
struct Button {}

fn main() {}
