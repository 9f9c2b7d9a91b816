//! Asks cargo for what it has built.

use std::process::Command;

use serde_json::Value;

/// The output of a cargo command at the root, which must succeed.
pub fn cargo(args: &[&str]) -> String {
    let output = Command::new(env!("CARGO"))
        .args(args)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .expect("cargo starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("cargo prints UTF-8")
}

/// Cargo's messages about the files of an example and of its dependencies.
///
/// `--workspace` selects the features that `cargo test --workspace` has already built with.
pub fn build_example(name: &str) -> Vec<Value> {
    let format = "--message-format=json-render-diagnostics";
    cargo(&["build", "--workspace", format, "--example", name])
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).expect("cargo prints JSON"))
        .filter(|message| message["reason"] == "compiler-artifact")
        .collect()
}
