use signals_runtime::signals;

#[signals(remote, call add(id: u64) -> bool, call clear())]
pub struct Queue {}

struct Client;

impl QueueCalls for Client {
    async fn clear(&self) {}
}

fn main() {}
