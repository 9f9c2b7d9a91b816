use signals_runtime::signals;

#[signals(remote, on_opened(String), async on_saved(String))]
pub struct Editor {}

fn main() {}
