use std::{
    io::{Read, Write},
    net::{Shutdown, SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Condvar, Mutex},
    thread,
    time::Duration,
};

use async_nats::{Client, ConnectOptions};

/// Relays connections to the server, as a network that can fail. It keeps its address until the
/// process ends, so a client that reconnects never reaches a stranger.
pub struct Door {
    address: SocketAddr,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_cut: bool,
    is_jammed: bool,
    /// How often it has been cut.
    cuts: u32,
    connections: Vec<TcpStream>,
}

impl Door {
    pub(super) fn new(server: Arc<Mutex<Option<SocketAddr>>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let door = Self { address: listener.local_addr().unwrap(), shared: Arc::default() };
        let shared = Arc::clone(&door.shared);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let mut state = shared.state.lock().unwrap();
                let address = server.lock().unwrap().filter(|_| !state.is_cut);
                if let Some(server) = address.and_then(|to| TcpStream::connect(to).ok()) {
                    relay(&client, &server, Arc::clone(&shared), state.cuts);
                    relay(&server, &client, Arc::clone(&shared), state.cuts);
                    state.connections.push(client);
                }
            }
        });
        door
    }

    pub fn url(&self) -> String {
        self.address.to_string()
    }

    pub async fn client(&self) -> Client {
        options().connect(self.url()).await.unwrap()
    }

    /// Breaks the connections, and refuses new ones.
    pub fn cut(&self) {
        let mut state = self.shared.state.lock().unwrap();
        state.is_cut = true;
        state.cuts += 1;
        state.connections.drain(..).for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
    }

    /// Keeps the connections open, and passes nothing on.
    pub fn jam(&self) {
        self.shared.state.lock().unwrap().is_jammed = true;
    }

    pub fn mend(&self) {
        let mut state = self.shared.state.lock().unwrap();
        (state.is_cut, state.is_jammed) = (false, false);
        self.shared.changed.notify_all();
    }
}

impl Drop for Door {
    fn drop(&mut self) {
        self.mend();
        self.cut();
    }
}

/// Options for a client that reconnects soon, and is patient with a loaded machine.
pub fn options() -> ConnectOptions {
    let options = ConnectOptions::new().connection_timeout(Duration::from_secs(60));
    options.reconnect_delay_callback(|_| Duration::from_millis(20))
}

fn relay(from: &TcpStream, to: &TcpStream, shared: Arc<Shared>, cuts: u32) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    let _ = to.set_nodelay(true);
    thread::spawn(move || {
        let mut buffer = vec![0; 64 * 1024];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            let state = shared.state.lock().unwrap();
            let state = shared.changed.wait_while(state, |state| state.is_jammed).unwrap();
            let is_cut = state.cuts > cuts;
            drop(state);
            if is_cut || to.write_all(&buffer[..length]).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
