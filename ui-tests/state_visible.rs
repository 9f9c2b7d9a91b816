use signals_runtime::{State, signals};

#[signals]
pub struct Slider {
    #[signals(state)]
    pub volume: State<f32>,
}

fn main() {}
