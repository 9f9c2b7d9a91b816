use signals_runtime::{State, signals};

#[signals(total: u32 = |price, discuont| price - discuont)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
    #[signals(state)]
    discount: State<u32>,
}

fn main() {
    let _ = Cart::default().total().get();
}
