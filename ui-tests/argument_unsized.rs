use signals_runtime::signals;

#[signals(on_typed(str))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_typed("text");
}
