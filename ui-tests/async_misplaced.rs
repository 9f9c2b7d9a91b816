use signals_runtime::signals;

#[signals(async pub on_saved(), async total: u32 = |count| *count)]
pub struct Cart {
    #[signals(state)]
    count: signals_runtime::State<u32>,
}

fn main() {}
