use signals_runtime::signals;

#[signals(call add(id: u64) -> bool)]
pub struct Queue {}

fn main() {}
