use signals_runtime::signals;

#[signals(on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.on_pressed().connect(|_: u32| ());
}
