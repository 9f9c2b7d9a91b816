use signals_runtime::{StateVec, signals};

#[signals(sync)]
struct Cart {
    #[signals(state)]
    prices: StateVec<u32>,
}

fn main() {}
