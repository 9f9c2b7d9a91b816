use signals_runtime::signals;

#[signals(sync, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    let presses = std::rc::Rc::new(0);
    button.on_pressed().connect(move |count| println!("{}", *presses + count));
}
