use signals_runtime::signals;

#[signals(on_pressed(u32))]
enum Button {
    Up,
    Down,
}

fn main() {}
