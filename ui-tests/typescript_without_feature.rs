#[signals_runtime::signals(remote, typescript, stepped(u64))]
pub struct Counter {}

fn main() {}
