#[signals(
    changed = "on_changed", clone, assign,
    /// What the customer pays.
    total: u32 = |subtotal, discount| subtotal - discount,
    pub(crate) subtotal: u32 = |prices| prices.iter().sum(),
)]
pub struct Cart {
    customer: String,
    #[signals(state)]
    prices: StateVec<u32>,
    #[signals(state)]
    discount: State<u32>,
}
