use signals_runtime::signals;

#[signals(on_paint(&mut String, u32))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.on_paint().connect(|_canvas| ());
}
