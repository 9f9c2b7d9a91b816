use signals_runtime::signals;

#[signals(emit(), r#emitter(), new(), clone(), on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_pressed(1);
}
