use signals_runtime::Signals;

#[derive(Signals)]
#[signals(on_pushed(T))]
struct Stack<T> {
    items: Vec<T>,
}

fn main() {}
