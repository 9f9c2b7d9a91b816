#[cfg(feature = "observed")]
#[::signals_runtime::signals(on_ping())]
struct Player {
    #[signals(state)]
    ///How loud it is.
    volume: State<u8>,
}
#[cfg(not(feature = "observed"))]
#[::signals_runtime::signals(on_ping())]
struct Player {
    volume: State<u8>,
}
