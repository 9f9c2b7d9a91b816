use signals_runtime::{State, signals};

#[signals(
    total: u32 = |price, tax| price + tax,
    tax: u32 = |net| net / 5,
    net: u32 = |total| total - 1,
)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
}

fn main() {
    let _ = Cart::default().total().get();
}
