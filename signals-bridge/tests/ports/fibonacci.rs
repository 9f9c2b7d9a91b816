//! The example's three modes.

use std::{
    io::Read,
    process::{Command, Stdio},
};

use crate::support::example;

/// Whether it succeeded, its lines of output, and its standard error.
fn fibonacci(arguments: &[&str]) -> (bool, Vec<String>, String) {
    let output = Command::new(example("fibonacci")).args(arguments).output().unwrap();
    let lines = String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect();
    (output.status.success(), lines, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn it_starts_itself_as_a_worker() {
    let steps = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34].map(|number| format!("stepped {number}"));
    assert_eq!(
        fibonacci(&[]),
        (true, [&steps[..], &["stopped done".into()]].concat(), String::new())
    );
}

#[test]
fn the_worker_writes_its_frames_whatever_its_input_does() {
    for input in [Stdio::null(), Stdio::piped()] {
        let mut worker = Command::new(example("fibonacci"));
        let mut worker =
            worker.args(["worker", "4"]).stdin(input).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = String::new();
        worker.stdout.take().unwrap().read_to_string(&mut output).unwrap();
        assert!(worker.wait().unwrap().success());
        assert_eq!(
            output,
            r#"{"signal":"siginit","args":["stepped","stopped"],"bridgeVersion":1,"shapes":["(u64)","(string)"]}
{"signal":"stepped","args":[0]}
{"signal":"stepped","args":[1]}
{"signal":"stepped","args":[1]}
{"signal":"stepped","args":[2]}
{"signal":"stopped","args":["done"]}
"#
        );
    }
}

#[test]
fn every_number_that_fits_arrives() {
    let worker = example("fibonacci");
    let (succeeded, lines, _) = fibonacci(&["watch", worker.to_str().unwrap(), "worker", "94"]);
    assert!(succeeded);
    assert_eq!(lines[93..], ["stepped 12200160415121876738", "stopped done"]);
}

#[test]
fn bad_arguments_are_explained() {
    for (arguments, part) in [
        (&["worker", "95"][..], "N must be from 0 to 94"),
        (&["worker", "ten"], "not \"ten\""),
        (&["watch"], "usage"),
        (&["watch", "./no-such-program"], "cannot start"),
    ] {
        let (succeeded, lines, errors) = fibonacci(arguments);
        assert!(!succeeded && lines.is_empty() && errors.contains(part), "{errors}");
    }
}

#[cfg(unix)]
fn watch(lines: &[&str]) -> (bool, Vec<String>, String) {
    let start =
        ["watch", "printf", r"%s\n", r#"{"signal":"siginit","args":["stepped","stopped"]}"#];
    fibonacci(&[&start, lines].concat())
}

#[cfg(unix)]
#[test]
fn watch_reports_bad_frames_and_goes_on() {
    let (succeeded, lines, errors) = watch(&[
        "starting up",
        r#"{"signal":"stepped","args":["5"]}"#,
        r#"{"signal":"jumped","args":[]}"#,
        r#"{"signal":"stepped","args":[5]}"#,
        r#"{"signal":"stopped","args":["all\ndone"]}"#,
    ]);
    assert!(succeeded);
    assert_eq!(lines, ["stepped 5", r"stopped all\ndone"]);
    let causes = ["starting up", "`stepped`: argument 1", "`jumped`"];
    assert_eq!(errors.lines().zip(causes).filter(|(line, cause)| line.contains(cause)).count(), 3);
}

#[cfg(unix)]
#[test]
fn watch_fails_without_stopped() {
    assert_eq!(
        watch(&[r#"{"signal":"stepped","args":[5]}"#]),
        (
            false,
            vec!["stepped 5".into()],
            "fibonacci: the program ended without `stopped`\n".into()
        )
    );
}
