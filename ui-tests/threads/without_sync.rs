use signals_runtime::{State, signals};

#[signals(on_pressed(u32), on_paint(&mut String, u32))]
#[derive(Default)]
struct Button {
    #[signals(state)]
    label: State<Option<String>>,
}

fn main() {
    let button = Button::default();
    std::thread::spawn(move || button.emit().on_pressed(1));
}
