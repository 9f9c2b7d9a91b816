use crate::cargo::cargo;
use crate::program::Program;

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
    assert_eq!(Program::build("button").run(&[], b"").success(), expected);
}

/// The crates that `cargo run --example button` builds at the root. It has the features of all
/// default members, so the tree is theirs too.
fn crates() -> Vec<String> {
    let trees = cargo(&["tree", "--no-dedupe", "--prefix=none"]);
    let tree = trees.split("\n\n").find(|tree| tree.starts_with("signals-example-button "));
    let names = tree.expect(&trees).lines().filter_map(|line| line.split(' ').next());
    names.map(|name| name.replace('-', "_")).collect()
}

#[test]
fn builds_no_heavy_dev_dependency() {
    let crates = crates();
    let is_built = |name: &str| crates.iter().any(|built| built == name);
    assert!(is_built("signals_runtime"), "{crates:?}");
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
        assert!(!is_built(heavy), "{heavy} is among {crates:?}");
    }
}
