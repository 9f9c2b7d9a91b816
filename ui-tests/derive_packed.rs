use signals_runtime::Signals;

#[derive(Signals)]
#[signals(on_pressed(u32))]
#[repr(C, packed)]
struct Button(u8, ButtonSignals);

fn main() {}
