use signals_runtime::{State, signals};

#[signals]
struct Slider(#[signals(state)] State<f32>);

fn main() {}
