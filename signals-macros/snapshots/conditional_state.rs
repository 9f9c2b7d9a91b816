#[signals(on_ping())]
struct Player {
    #[cfg_attr(feature = "observed", signals(state), doc = "How loud it is.")]
    volume: State<u8>,
}
