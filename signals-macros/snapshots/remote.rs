#[signals(remote, on_line(&str), on_close(id: u64) -> ControlFlow<T>, on_poll() -> u8)]
pub struct Job<T> {
    #[signals(state)]
    progress: State<u8>,
}
