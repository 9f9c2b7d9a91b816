mod widgets {
    #[signals_runtime::signals(on_validate(&str) -> bool)]
    #[derive(Default)]
    pub struct Button {}
}

fn main() {
    let button = widgets::Button::default();
    button.on_validate().collect("text");
}
