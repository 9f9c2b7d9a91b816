use signals_runtime::signals;

pub struct Socket;

#[signals(remote, on_opened(u32, Socket), on_closed(&Socket), on_needed() -> Socket)]
pub struct Server {
    #[signals(state)]
    last: signals_runtime::State<Socket>,
}

fn main() {}
