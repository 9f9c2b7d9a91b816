use signals_runtime::signals;

#[signals(async on_pushed(T), async on_word(&'a str))]
pub struct Stack<'a, T> {
    items: &'a [T],
}

fn main() {}
