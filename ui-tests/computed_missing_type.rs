use signals_runtime::{State, signals};

#[signals(total = |price| price * 2)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
}

fn main() {
    let _ = Cart::default().total().get();
}
