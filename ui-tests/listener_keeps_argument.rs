use signals_runtime::signals;

#[signals(on_typed(&str))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    let (sender, _receiver) = std::sync::mpsc::channel();
    button.on_typed().connect(move |text| sender.send(text).unwrap());
}
