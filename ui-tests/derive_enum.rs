use signals_runtime::Signals;

#[derive(Signals)]
#[signals(on_pressed(u32))]
enum Button {
    Up,
}

fn main() {}
