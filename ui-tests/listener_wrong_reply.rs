use signals_runtime::signals;

#[signals(on_validate(&str) -> bool)]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.on_validate().connect(|text| text.len());
}
