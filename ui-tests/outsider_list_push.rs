mod shop {
    #[signals_runtime::signals]
    #[derive(Default)]
    pub struct Cart {
        #[signals(state)]
        prices: signals_runtime::StateVec<u32>,
    }
}

fn main() {
    let cart = shop::Cart::default();
    cart.prices().push(1);
}
