//! Each program in `ui-tests/` must fail to compile, with the text in its `.stderr`.
//!
//! Compilers reword their errors, so this runs only on the version in `ui-tests/toolchain`.
//! Record new texts with `TRYBUILD=overwrite cargo test --test ui`, and read them.

#![forbid(unsafe_code)]

#[path = "examples/cargo.rs"]
mod cargo;

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const RECORDED_WITH: &str = include_str!("../ui-tests/toolchain");

#[test]
fn errors_read_as_recorded() {
    let (recorded, running) = (RECORDED_WITH.trim(), compiler_version());
    if running == recorded {
        return trybuild::TestCases::new().compile_fail("ui-tests/*.rs");
    }
    let reason = format!("the error texts are those of Rust {recorded}, and this is {running}");
    assert!(env::var_os("SIGNALS_REQUIRE_UI").is_none_or(|value| value != "1"), "{reason}");
    // The harness would swallow an `eprintln!`.
    writeln!(io::stderr(), "skipping ui-tests: {reason}").unwrap();
}

/// The compiler quotes the standard library only where `rust-src` is installed.
#[test]
fn no_text_depends_on_rust_src() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("ui-tests");
    for file in fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "stderr") {
            let text = fs::read_to_string(&path).unwrap();
            assert!(!text.contains("$RUST"), "{} points into the standard library", path.display());
        }
    }
}

/// This case has no recorded text. trybuild has types printed in full, where a user sees them
/// shortened to the terminal's width, and the notes point into the standard library.
#[test]
fn each_thread_error_names_the_option_in_its_first_line() {
    let artifacts = cargo::build_example("button");
    let runtime = artifacts.iter().find(|artifact| artifact["target"]["name"] == "signals_runtime");
    let runtime = Path::new(runtime.unwrap()["filenames"][0].as_str().unwrap());
    // Cargo may name a copy of the library, beside the folder that has its dependencies.
    let folder = runtime.parent().unwrap();
    let dependencies = if folder.ends_with("deps") { folder.into() } else { folder.join("deps") };

    for width in [80, 200] {
        let output = rustc()
            .args(["ui-tests/threads/without_sync.rs", "--edition=2024", "--emit=metadata"])
            .args(["--color=never", "--out-dir", env!("CARGO_TARGET_TMPDIR")])
            .arg(format!("--diagnostic-width={width}"))
            .arg(format!("--extern=signals_runtime={}", runtime.display()))
            .arg(format!("-Ldependency={}", dependencies.display()))
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .output()
            .unwrap();
        let text = String::from_utf8(output.stderr).unwrap();
        let errors: Vec<&str> = text.lines().filter(|line| line.starts_with("error[")).collect();
        // There is at most one for each signal and state, and one for the node that states hold.
        assert!((1..=4).contains(&errors.len()), "{text}");
        assert!(errors.iter().all(|line| line.contains("needs_the_option_sync")), "{errors:#?}");
    }
}

fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
}

fn compiler_version() -> String {
    let output = rustc().arg("--version").output().expect("rustc runs");
    let line = String::from_utf8(output.stdout).unwrap();
    line.split_whitespace().nth(1).expect("`rustc 1.2.3 (..)`").to_owned()
}
