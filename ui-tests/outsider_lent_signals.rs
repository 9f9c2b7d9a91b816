mod widgets {
    #[signals_runtime::signals(on_pressed(u32))]
    pub struct Button {}
}

fn by_method(signals: &widgets::ButtonSignals) {
    signals.on_pressed(1);
}

fn by_field(signals: &widgets::ButtonSignals) {
    signals.on_pressed.emit(&1);
}

fn main() {}
