use signals_runtime::signals;

#[signals(on_pushed<T>(T))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_pushed(1);
}
