use signals_runtime::{State, signals};

#[signals(total: u32 = |price| price.to_string())]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
}

fn main() {
    let _ = Cart::default().total().get();
}
