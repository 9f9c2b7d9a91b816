use signals_runtime::{State, signals};

#[signals(sync)]
struct Slider {
    #[signals(state)]
    volume: State<f32>,
}

fn main() {}
