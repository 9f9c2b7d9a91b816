use signals_runtime::signals;

#[signals(on_row(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, bool))]
#[derive(Default)]
struct Button {}

fn main() {
    let button = Button::default();
    button.emit().on_row(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, true);
}
