use signals_runtime::signals;

#[signals(on_renamed(from: &str, to: &str))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_renamed("Save");
}
