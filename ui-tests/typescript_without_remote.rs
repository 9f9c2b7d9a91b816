#[signals_runtime::signals(typescript, stepped(u64))]
pub struct Counter {}

fn main() {}
