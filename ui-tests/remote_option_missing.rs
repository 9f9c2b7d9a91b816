use signals_runtime::signals;

#[signals(on_pressed(u32))]
#[derive(Default)]
pub struct Button {}

fn main() {
    let mut link = signals_bridge::Link::new(signals_bridge::port::pair().0);
    let _ = link.export(&Button::default());
}
