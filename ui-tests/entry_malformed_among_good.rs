use signals_runtime::signals;

#[signals(on_closed(), on_pressed(1), on_typed(&str))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.on_closed().connect(|| ());
    button.on_pressed().connect(|count| println!("{count}"));
    button.emit().on_pressed(1);
    button.emitter().on_pressed(1);
    button.signals.on_pressed.emit(&1);
    button.emit().on_typed("text");
}
