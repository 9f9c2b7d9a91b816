mod widgets {
    #[signals_runtime::signals(on_pressed(u32))]
    #[derive(Default)]
    pub struct Button {}
}

fn main() {
    let button = widgets::Button::default();
    button.on_pressed().emit(&1);
}
