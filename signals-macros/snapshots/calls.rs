#[signals(sync, remote, call add(name: &str, u8) -> Result<u64, String>)]
pub struct Queue {}
