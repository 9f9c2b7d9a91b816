use signals_runtime::Signals;

#[derive(Signals)]
#[signals(on_pressed(u32))]
pub struct Button {
    pub signals: ButtonSignals,
}

fn main() {}
