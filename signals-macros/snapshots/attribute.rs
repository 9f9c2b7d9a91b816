#[signals(
    on_pressed(u32),
    /// The label has changed.
    on_renamed(from: &str, to: &str),
    #[cfg(unix)] pub(crate) on_key(char) -> ControlFlow<u8>,
    #[deprecated] on_validate() -> bool,
)]
#[derive(Default, PartialEq, Serialize)]
pub struct Button {
    #[signals(state)]
    enabled: State<bool>,
}
