use signals_runtime::signals;

#[signals(on_pressed(u32))]
fn press() {}

fn main() {
    press();
}
