use signals_runtime::signals;

#[signals(on_pressed(u32))]
union Button {
    id: u32,
}

fn main() {}
