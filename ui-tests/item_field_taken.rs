use signals_runtime::signals;

#[signals(on_pressed(u32))]
struct Button {
    signals: Vec<u32>,
}

fn main() {}
