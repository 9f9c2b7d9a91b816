use signals_runtime::signals;

#[signals(on_pressed(u32))]
pub struct Button {
    pub signals: ButtonSignals,
}

fn main() {}
