use signals_runtime::Signals;

#[derive(Signals)]
#[signals(field = "events", on_pressed(u32))]
struct Button {
    events: ButtonSignals,
}

fn main() {}
