use signals_runtime::signals;

#[signals(feild = "events", on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.events.on_pressed.emit(&1);
}
