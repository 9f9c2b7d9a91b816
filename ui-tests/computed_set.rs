use signals_runtime::{State, signals};

#[signals(total: u32 = |price| price * 2)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
}

fn main() {
    Cart::default().total().set(1);
}
