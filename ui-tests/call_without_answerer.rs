use signals_bridge::{Link, port};
use signals_runtime::signals;

#[signals(remote, call add(id: u64) -> bool)]
#[derive(Default)]
pub struct Queue {}

#[signals(remote, stepped(u64))]
#[derive(Default)]
pub struct Counter {}

fn main() {
    let mut link = Link::new(port::pair().0);
    let _ = link.export(&Queue::default());
    let _ = link.export_with(&Queue::default(), "no answerer");
    let _ = link.export_with(&Counter::default(), ());
}
