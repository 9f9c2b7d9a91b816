mod widgets {
    #[derive(signals_runtime::Signals)]
    #[signals(sync, on_pressed(u32))]
    pub struct Button(ButtonSignals);
}

fn by_method(button: &widgets::Button) {
    button.emit().on_pressed(1);
}

fn by_accessor(button: &widgets::Button) {
    button.on_pressed().emit(&1);
}

fn main() {}
