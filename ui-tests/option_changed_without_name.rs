use signals_runtime::{State, signals};

#[signals(changed)]
#[derive(Default)]
struct Cart {
    #[signals(state)]
    price: State<u32>,
}

fn main() {
    let _ = Cart::default().price().get();
}
