//! Child processes that fail, stall or will not leave.

use std::{
    os::unix::process::ExitStatusExt,
    process::{Command, Stdio},
};

use signals_bridge::{Error, Limits, Link, port::ChildPort};
use tokio::task::spawn_local;

use crate::{
    FibonacciMirror,
    support::{Faults, SHORT, limits, run, until},
};

const GREET: &str = r#"echo '{"signal":"siginit","args":["stepped","stopped"]}'; echo '{"signal":"stepped","args":[1]}'"#;

/// A link to a shell script, and its process id.
fn shell(script: &str, limits: Limits) -> (Link<ChildPort>, u32) {
    let mut command = Command::new("sh");
    command.args(["-c", script]);
    let port = ChildPort::spawn(command).unwrap();
    let id = port.id().unwrap();
    (Link::with_limits(port, limits), id)
}

/// Whether the process was there to take the signal. One that awaits reaping still is.
fn signal(id: u32, signal: &str) -> bool {
    let kill = Command::new("sh")
        .args(["-c", &format!("kill -{signal} {id}")])
        .stderr(Stdio::null())
        .status();
    kill.unwrap().success()
}

#[test]
fn a_killed_child_is_an_error_and_ends_the_streams() {
    run(async {
        let (mut link, id) = shell(&format!("{GREET}; exec sleep 100"), Limits::default());
        let mirror: FibonacciMirror = link.mirror().await.unwrap();
        let (step, stop) = (mirror.stepped().next(), mirror.stopped().next());
        let link = spawn_local(link.run());
        assert_eq!(step.await, Some(1));
        assert!(signal(id, "KILL"));
        assert_eq!(stop.await, None);
        assert!(
            matches!(link.await.unwrap(), Err(Error::ChildFailed(status)) if status.signal() == Some(9))
        );
    });
}

#[test]
fn a_failed_childs_last_emits_still_arrive() {
    run(async {
        let (mut link, _) = shell(&format!("{GREET}; exit 3"), Limits::default());
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        assert!(
            matches!(link.run().await, Err(Error::ChildFailed(status)) if status.code() == Some(3))
        );
        assert_eq!(steps.take(), [1]);
    });
}

#[test]
fn a_child_that_never_shakes_hands_is_not_left_behind() {
    run(async {
        let (mut link, id) =
            shell("exec sleep 100", limits(|limits| limits.handshake_timeout = SHORT));
        assert!(matches!(link.mirror::<FibonacciMirror>().await, Err(Error::Timeout { .. })));
        assert!(signal(id, "0"));
        drop(link);
        until(|| !signal(id, "0")).await;
    });
}

#[test]
fn a_child_that_ignores_the_close_is_not_left_behind() {
    run(async {
        let script = format!("trap '' TERM; {GREET}; exec sleep 100");
        let (mut link, id) = shell(&script, limits(|limits| limits.close_timeout = SHORT));
        link.mirror::<FibonacciMirror>().await.unwrap();
        link.handle().close();
        link.run().await.unwrap();
        until(|| !signal(id, "0")).await;
    });
}

#[test]
fn a_child_that_lives_on_without_its_output_times_out() {
    run(async {
        let script = format!("{GREET}; exec sleep 100 >&-");
        let (mut link, id) = shell(&script, limits(|limits| limits.close_timeout = SHORT));
        link.mirror::<FibonacciMirror>().await.unwrap();
        let error = link.run().await.unwrap_err().to_string();
        assert!(error.ends_with("the child to exit after its output ended"), "{error}");
        until(|| !signal(id, "0")).await;
    });
}

#[test]
fn a_grandchild_that_holds_the_output_does_not_hold_the_link() {
    run(async {
        // The grandchild ends when the link drops its input.
        let script = format!("{GREET}; exec 3<&0; while read -r _; do :; done <&3 &");
        let (mut link, _) = shell(&script, limits(|limits| limits.close_timeout = SHORT));
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        link.run().await.unwrap();
        assert_eq!(steps.take(), [1]);
    });
}

#[test]
fn a_missing_program_is_named() {
    let error = run(async { ChildPort::spawn(Command::new("./no-such-program")) }).unwrap_err();
    assert!(error.to_string().contains("cannot start ./no-such-program"), "{error}");
}

#[test]
fn a_chatty_grandchild_does_not_hide_a_failure() {
    run(async {
        let script = format!("{GREET}; while echo log; do sleep 0.02; done & exit 3");
        let (mut link, _) = shell(&script, limits(|limits| limits.close_timeout = 5 * SHORT));
        link.on_fault(|_| {});
        link.mirror::<FibonacciMirror>().await.unwrap();
        assert!(matches!(link.run().await, Err(Error::ChildFailed(_))));
    });
}

#[test]
fn a_frame_is_taken_after_unfinished_text_but_not_from_a_log_line() {
    run(async {
        let before = ["working", "50%%\\r", "wait...", "sent ", "got:", "a=", "\\033[2m", "[log]"];
        let lines = before.iter().zip(2..).map(|(text, step)| {
            format!(r#"printf '{text}{{"signal":"stepped","args":[{step}]}}\n'"#)
        });
        let script = [GREET.into()].into_iter().chain(lines).collect::<Vec<_>>().join("; ");
        let ((mut link, _), faults) = (shell(&script, Limits::default()), Faults::default());
        link.on_fault(faults.handler());
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        link.run().await.unwrap();
        assert_eq!(steps.take(), [1, 2, 3, 4]);
        assert_eq!(faults.take().len(), before.len());
    });
}
