use std::{
    fs,
    io::{BufRead, BufReader, ErrorKind},
    net::SocketAddr,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU32, Ordering},
    },
    thread,
};

use async_nats::Client;

use super::Door;
use crate::support::until;

/// A `nats-server` on a free port of loopback. Clients reach it through a [`Door`], whose address
/// stays ours while the server is down.
pub struct Server {
    process: Option<Child>,
    address: Arc<Mutex<Option<SocketAddr>>>,
    log: Arc<Mutex<String>>,
    config: PathBuf,
    door: Door,
}

impl Server {
    pub fn start() -> Self {
        Self::with_config("")
    }

    pub fn with_config(config: &str) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = format!("nats-{}-{number}.conf", std::process::id());
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::write(&path, format!("server_name: test{number}\n{config}\n")).unwrap();

        let address = Arc::default();
        let door = Door::new(Arc::clone(&address));
        let mut server = Self { process: None, address, log: Arc::default(), config: path, door };
        server.revive();
        server
    }

    /// Two servers that route to each other.
    pub async fn cluster() -> [Self; 2] {
        const ROUTES_AT: &str = "Listening for route connections on ";
        let config = |routes: &str| {
            let listen = r#"name: test, listen: "127.0.0.1:-1", no_advertise: true"#;
            format!("cluster {{ {listen}, routes: [{routes}] }}")
        };
        let first = Self::with_config(&config(""));
        until(|| first.has_logged(ROUTES_AT)).await;
        let log = first.log.lock().unwrap().clone();
        let address = log.lines().find_map(|line| line.split_once(ROUTES_AT)).unwrap().1;
        [first, Self::with_config(&config(&format!(r#""nats://{address}""#)))]
    }

    pub fn url(&self) -> String {
        self.door.url()
    }

    pub async fn client(&self) -> Client {
        self.door.client().await
    }

    /// Another way in, which can be cut alone.
    pub fn new_door(&self) -> Door {
        Door::new(Arc::clone(&self.address))
    }

    pub fn has_logged(&self, text: &str) -> bool {
        self.log.lock().unwrap().contains(text)
    }

    pub fn kill(&mut self) {
        *self.address.lock().unwrap() = None;
        if let Some(mut process) = self.process.take() {
            let _ = process.kill();
            let _ = process.wait();
        }
    }

    pub fn revive(&mut self) {
        let spawn = |program| {
            let mut command = Command::new(program);
            command.args(["--addr", "127.0.0.1", "--port", "-1", "--config"]).arg(&self.config);
            command.stdin(Stdio::null()).stderr(Stdio::piped()).spawn()
        };
        // Debian puts it where a user's PATH does not reach.
        let process = match spawn("nats-server") {
            Err(error) if error.kind() == ErrorKind::NotFound => spawn("/usr/sbin/nats-server"),
            other => other,
        };
        let process = self.process.insert(process.expect("these tests need `nats-server`"));

        let mut lines =
            BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let mut start = String::new();
        let address = lines.find_map(|line| {
            start += &line;
            start += "\n";
            line.split_once("Listening for client connections on ")?.1.parse().ok()
        });
        assert!(address.is_some(), "the server did not start: {start}");
        *self.address.lock().unwrap() = address;
        *self.log.lock().unwrap() = start;
        let log = Arc::clone(&self.log);
        thread::spawn(move || lines.for_each(|line| log.lock().unwrap().push_str(&(line + "\n"))));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
        let _ = fs::remove_file(&self.config);
    }
}
