use signals_runtime::signals;

#[signals(snyc, on_pressed(u32))]
#[derive(Default)]
struct Button {}

fn is_send(button: Button) -> impl Send {
    button
}

fn main() {}
