use signals_runtime::{State, signals};

#[signals]
struct Slider {
    #[signals(sate)]
    volume: State<f32>,
}

fn main() {}
