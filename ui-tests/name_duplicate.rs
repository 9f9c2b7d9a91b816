use signals_runtime::signals;

#[signals(on_pressed(u32), on_pressed())]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_pressed(1);
}
