use signals_runtime::signals;

#[signals(owner = "pub(crate)", helpers = "pub(self)", on_pressed(u32))]
pub struct Button {}

fn main() {}
