//! The options of every TCP connection that we open or accept.

use std::io;

use tokio::net::TcpStream;

pub fn configure(stream: &TcpStream) -> io::Result<()> {
    // Linux wakes a writer only when a third of its send buffer is free. That can be megabytes,
    // so a slow reader would seem stalled. This bounds what waits unsent, not what is in flight.
    // A kernel without the option still carries the connection.
    #[cfg(any(target_os = "android", target_os = "linux"))]
    let _ = socket2::SockRef::from(stream).set_tcp_notsent_lowat(64 * 1024);
    stream.set_nodelay(true)
}
