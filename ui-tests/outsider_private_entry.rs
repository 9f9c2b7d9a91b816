mod widgets {
    #[signals_runtime::signals(pub(self) on_tick())]
    #[derive(Default)]
    pub struct Button {}
}

fn main() {
    let button = widgets::Button::default();
    button.on_tick().connect(|| ());
}
