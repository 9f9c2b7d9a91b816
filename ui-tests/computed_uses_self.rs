use signals_runtime::{State, signals};

#[signals(total: u32 = |price| price - self.discount)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
    discount: u32,
}

fn main() {
    let _ = Cart::default().total().get();
}
