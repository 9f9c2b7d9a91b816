#[derive(Signals)]
#[signals(sync, owner = "pub(crate)", on_pushed(&Self, &'a T))]
pub struct Stack<'a, T>(Vec<&'a T>, StackSignals<'a, T>);
