//! What depends on a process's own standard streams and limits. Each test starts this program again
//! to run only itself, and there takes the child's part.

use std::{
    env,
    fs::File,
    io::{self, BufRead, BufReader, Write},
    os::{fd::OwnedFd, unix::net::UnixStream},
    process::{self, Command},
    sync::{Arc, Mutex},
    thread,
};

use signals_bridge::{
    Link,
    port::{self, ChildPort, Serve},
};

use crate::{
    Fibonacci, FibonacciMirror,
    support::{Faults, run},
};

const CHILD: &str = "SIGNALS_TEST_CHILD";

/// In the child, runs `part` and exits. In the parent, gives the command that starts the child
/// after the shell command `setup`.
fn child(setup: &str, part: impl Future<Output = ()>) -> Command {
    if env::var_os(CHILD).is_some() {
        // The test harness has begun a line.
        println!();
        run(part);
        process::exit(0);
    }
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"{setup}; exec "$@""#), "sh"]).arg(env::current_exe().unwrap());
    command.args(["--exact", "--nocapture", thread::current().name().unwrap()]).env(CHILD, "1");
    command
}

/// Emits 0, 1 and 2, each after some text without a line break.
async fn print_between_emits(flushes: bool) {
    let (fibonacci, mut link) = (Fibonacci::default(), Link::new(port::stdio().unwrap()));
    link.export(&fibonacci).unwrap();
    let handle = link.handle();
    let link = tokio::task::spawn_local(link.run());
    for step in 0..3 {
        print!("working: ");
        if flushes {
            io::stdout().flush().unwrap();
        }
        fibonacci.emit().stepped(step);
        handle.sent().await.unwrap();
    }
    drop(fibonacci);
    link.await.unwrap().unwrap();
}

#[test]
fn our_childs_unfinished_line_costs_no_frame() {
    let command = child(":", print_between_emits(true));
    run(async {
        let (mut link, faults) = (Link::new(ChildPort::spawn(command).unwrap()), Faults::default());
        link.on_fault(faults.handler());
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        link.run().await.unwrap();
        assert_eq!(steps.take(), [0, 1, 2]);
        let faults = faults.take().join("\n");
        assert_eq!(faults.matches("working:").count(), 3, "{faults}");
    });
}

#[test]
fn any_other_parent_gets_whole_frames_and_no_blank_line() {
    let output = child(":", print_between_emits(false)).output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<_> = output.lines().skip_while(|line| !line.starts_with('{')).skip(1).collect();
    let steps = [0, 1, 2].map(|step| format!(r#"{{"signal":"stepped","args":[{step}]}}"#));
    assert_eq!(lines, [&steps[..], &["working: ".repeat(3)]].concat());
}

#[test]
fn non_blocking_standard_streams_are_waited_for() {
    let text = "x".repeat(2_000_000);
    let mut command = child(":", async {
        let (fibonacci, mut link) = (Fibonacci::default(), Link::new(port::stdio().unwrap()));
        link.export(&fibonacci).unwrap();
        fibonacci.emit().stopped(text.clone());
        link.run().await.unwrap();
    });
    let (near, far) = UnixStream::pair().unwrap();
    far.set_nonblocking(true).unwrap();
    command.stdin(OwnedFd::from(far.try_clone().unwrap())).stdout(OwnedFd::from(far));
    let mut worker = command.spawn().unwrap();
    drop(command);

    let mut lines = BufReader::new(&near).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains(&text)));
    writeln!(&near, r#"{{"signal":"siginit","args":[],"bridgeVersion":1}}"#).unwrap();
    writeln!(&near, r#"{{"link":"ping"}}"#).unwrap();
    assert!(lines.any(|line| line == r#"{"link":"pong"}"#));
    writeln!(&near, r#"{{"link":"bye"}}"#).unwrap();
    assert!(worker.wait().unwrap().success());
}

#[test]
fn a_server_without_file_descriptors_reports_it_and_serves_on() {
    let mut command = child("ulimit -n 64", async {
        let (files, faults) = (Arc::new(Mutex::new(Vec::new())), Faults::default());
        let (held, report, failures) = (files.clone(), faults.handler(), Mutex::new(0));
        let serve = Serve::on_port(0).on_fault(move |fault| {
            report(fault);
            let mut failures = failures.lock().unwrap();
            *failures += 1;
            if *failures == 3 {
                held.lock().unwrap().clear();
            }
        });
        let mut server = serve.tcp().await.unwrap();
        let peer = std::net::TcpStream::connect(server.local_addr()).unwrap();
        files.lock().unwrap().extend(std::iter::from_fn(|| File::open("/dev/null").ok()));
        assert_eq!(server.accept().await.unwrap().peer_addr(), peer.local_addr().unwrap());
        let faults = faults.take();
        assert!(faults.len() == 3 && faults[0].contains("Too many open files"), "{faults:?}");
    });
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
