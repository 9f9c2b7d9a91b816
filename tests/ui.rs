//! Each program in `ui-tests/` must fail to compile, with the text in its `.stderr`.
//!
//! Compilers reword their errors, so this runs only on the version in `ui-tests/toolchain`.
//! Record new texts with `TRYBUILD=overwrite cargo test --test ui`, and read them.

#![forbid(unsafe_code)]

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

fn compiler_version() -> String {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let output = Command::new(rustc).arg("--version").output().expect("rustc runs");
    let line = String::from_utf8(output.stdout).unwrap();
    line.split_whitespace().nth(1).expect("`rustc 1.2.3 (..)`").to_owned()
}
