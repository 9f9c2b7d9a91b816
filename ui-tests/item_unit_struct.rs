use signals_runtime::signals;

#[signals(on_pressed(u32))]
struct Button;

fn main() {
    Button.on_pressed().connect(|_| ());
}
