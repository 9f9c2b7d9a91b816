use std::sync::LazyLock;

use crate::program::Program;

static BUTTON: LazyLock<Program> = LazyLock::new(|| Program::build("button"));

#[test]
fn tells_the_whole_story() {
    let expected = r#"Two observers hear a press.
  counter: press number 1
  sound: click
The sound is disconnected, so only the counter hears the next.
  counter: press number 2
A rename passes both checks.
  spelling: checked "Save all"
  title: Save -> Save all
The first check stops a blank label, and the second never runs.
  stopped: a label cannot be blank
"#;
    assert_eq!(BUTTON.run(&[], b"").success(), expected);
}

#[test]
fn builds_no_heavy_dev_dependency() {
    let is_built = |name: &str| BUTTON.crates.iter().any(|built| built == name);
    assert!(is_built("signals_runtime"), "{:?}", BUTTON.crates);
    for heavy in [
        "futures",
        "indicatif",
        "proptest",
        "serde",
        "serde_derive",
        "serde_json",
        "tokio",
        "trybuild",
    ] {
        assert!(!is_built(heavy), "{heavy} is among {:?}", BUTTON.crates);
    }
}
