use signals_runtime::signals;

#[signals(on_pressed(u32))]
#[repr(C, packed)]
struct Button {
    id: u32,
}

fn main() {}
