//! The options of every TCP connection that we open or accept.

use std::io;

use tokio::net::TcpStream;

pub fn configure(stream: &TcpStream) -> io::Result<()> {
    // Dialling a free port of this host often enough picks that port as the source, and connects.
    if matches!((stream.local_addr(), stream.peer_addr()), (Ok(ours), Ok(theirs)) if ours == theirs)
    {
        return Err(io::ErrorKind::ConnectionRefused.into());
    }
    // Linux wakes a writer only when a third of its send buffer is free. That can be megabytes,
    // so a slow reader would seem stalled. This bounds what waits unsent, not what is in flight.
    // A kernel without the option still carries the connection.
    #[cfg(any(target_os = "android", target_os = "linux"))]
    let _ = socket2::SockRef::from(stream).set_tcp_notsent_lowat(64 * 1024);
    stream.set_nodelay(true)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_socket_that_reached_itself_is_refused() {
        let socket = tokio::net::TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        let address = socket.local_addr().unwrap();
        let stream = socket.connect(address).await.unwrap();
        assert_eq!(configure(&stream).unwrap_err().kind(), io::ErrorKind::ConnectionRefused);
    }
}
