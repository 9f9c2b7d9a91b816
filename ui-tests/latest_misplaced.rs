use signals_runtime::{State, StateVec, signals};

#[signals]
struct Meter {
    #[signals(state, latest)]
    load: State<f32>,
}

#[signals]
struct Log {
    #[signals(state, latest)]
    lines: StateVec<String>,
}

fn main() {}
