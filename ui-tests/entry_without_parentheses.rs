use signals_runtime::signals;

#[signals(on_closed)]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.on_closed().connect(|| ());
    button.emit().on_closed();
}
