use std::{env, ffi::OsStr, process::Stdio};

use async_nats::Client;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, BufReader, Lines},
    process::{Child, Command},
};

use super::{Server, options};

const CHILD_URL: &str = "SIGNALS_TEST_CHILD_URL";

/// A child process, which is killed when this is dropped.
pub struct Process {
    child: Child,
    lines: Lines<BufReader<Box<dyn AsyncRead + Unpin>>>,
}

impl Process {
    /// Runs the test `name` again in a process where [`child_client`] gives a client. Its lines
    /// are those of standard error, as the test runner has the other.
    pub fn fork(name: &str, server: &Server) -> Self {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args([name, "--exact", "--nocapture"]).env(CHILD_URL, server.url());
        command.stdout(Stdio::null()).stderr(Stdio::piped()).kill_on_drop(true);
        let mut child = command.spawn().unwrap();
        let output = Box::new(child.stderr.take().unwrap());
        Self::new(child, output)
    }

    /// Runs cargo in the workspace. Its lines are those of standard output.
    pub fn cargo(arguments: impl IntoIterator<Item: AsRef<OsStr>>, server: &Server) -> Self {
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).args(arguments);
        command.env("NATS_URL", server.url()).env("CARGO_TERM_QUIET", "true");
        let mut child = command.stdout(Stdio::piped()).kill_on_drop(true).spawn().unwrap();
        let output = Box::new(child.stdout.take().unwrap());
        Self::new(child, output)
    }

    fn new(child: Child, output: Box<dyn AsyncRead + Unpin>) -> Self {
        Self { child, lines: BufReader::new(output).lines() }
    }

    pub async fn line(&mut self) -> String {
        self.lines.next_line().await.unwrap().expect("the process has ended")
    }

    /// Checks that it succeeds with no more to say.
    pub async fn finish(mut self) {
        let mut rest = Vec::new();
        while let Some(line) = self.lines.next_line().await.unwrap() {
            rest.push(line);
        }
        assert_eq!(rest, [""; 0]);
        assert!(self.child.wait().await.unwrap().success());
    }

    pub async fn kill(mut self) {
        self.child.kill().await.unwrap();
    }
}

/// The address of the parent's server, if this is a forked process.
pub fn parent_url() -> Option<String> {
    env::var(CHILD_URL).ok()
}

/// A client of the parent's server, if this is a forked process.
pub async fn child_client() -> Option<Client> {
    Some(options().connect(parent_url()?).await.unwrap())
}

/// Sends the parent a line.
pub fn say(line: impl std::fmt::Display) {
    eprintln!("{line}");
}
