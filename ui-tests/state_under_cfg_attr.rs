use signals_runtime::signals;

#[signals]
struct Slider {
    #[cfg_attr(all(), signals(state))]
    volume: f32,
}

fn main() {}
