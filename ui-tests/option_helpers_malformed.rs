use signals_runtime::signals;

#[signals(helpers = "private", on_pressed(u32))]
pub struct Button {}

fn main() {}
