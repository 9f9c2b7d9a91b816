use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::program::{Outcome, Program, Scratch, assert_contains};

static SETTINGS: LazyLock<Program> = LazyLock::new(|| Program::build("settings"));

fn change(path: &Path, changes: &[&str]) -> Outcome {
    let mut args = vec![path.as_os_str()];
    args.extend(changes.iter().map(OsStr::new));
    SETTINGS.run(&args, b"")
}

#[test]
fn the_tour_shows_a_batch_a_reload_and_a_malformed_file() {
    let output = SETTINGS.run(&[], b"").success();
    let path = output.lines().find_map(|line| line.split_once(" does not exist")).unwrap().0.trim();
    let expected = r#"This is a tour. For a file: cargo run --example settings FILE [NAME=VALUE]...
The first start finds no file.
  PATH does not exist yet, so the defaults apply
  now: {"theme":"light","width":800,"font_size":10}
Two settings change in one batch, so the layout changes once.
  width: 800 -> 1920
  font_size: 10 -> 16
  layout: 80 -> 120 columns
The saved file is edited and reloaded. The same listeners hear what differs.
  theme: Light -> Dark
A malformed file is reported, and the settings stay as they were.
  PATH is malformed: invalid type: string "wide", expected u16 at line 1 column 35
  now: {"theme":"dark","width":1920,"font_size":16}
"#;
    assert_eq!(output.replace(path, "PATH"), expected);
    assert!(!Path::new(path).parent().unwrap().exists(), "the tour left its folder behind");
}

#[test]
fn a_missing_file_gives_the_defaults_and_only_a_change_creates_it() {
    let scratch = Scratch::new("settings-missing");
    let path = scratch.file("settings.json");
    assert_contains(&change(&path, &[]).success(), "does not exist yet, so the defaults apply");
    assert_eq!(scratch.file_count(), 0);

    assert_contains(&change(&path, &["theme=dark"]).success(), "theme: Light -> Dark");
    assert_contains(&change(&path, &["width=400"]).success(), "layout: 80 -> 40 columns");
    let saved: Value = fs::read_to_string(&path).unwrap().parse().unwrap();
    assert_eq!(saved, json!({ "theme": "dark", "width": 400, "font_size": 10 }));
    assert_eq!(scratch.file_count(), 1);
}

#[test]
fn a_file_may_leave_settings_out() {
    let scratch = Scratch::new("settings-partial");
    let path = scratch.file("settings.json");
    fs::write(&path, r#"{ "width": 640 }"#).unwrap();
    let expected = "  now: {\"theme\":\"light\",\"width\":640,\"font_size\":10}\n";
    assert_eq!(change(&path, &[]).success(), expected);
}

#[test]
fn a_malformed_file_is_explained_and_never_overwritten() {
    let scratch = Scratch::new("settings-malformed");
    let path = scratch.file("settings.json");
    let cases: [(&[u8], &str); 7] = [
        (b"", "EOF while parsing"),
        (b"{\n  \"width\": 640,\n}", "trailing comma at line 3"),
        (b"42", "expected an object of settings"),
        (br#"{ "theme": "blue" }"#, "expected `light` or `dark`"),
        (br#"{ "font_size": 0 }"#, "expected a nonzero u16"),
        (br#"{ "volume": 3 }"#, "unknown field `volume`"),
        (b"\xff\xfe", "UTF-8"),
    ];
    for (content, cause) in cases {
        fs::write(&path, content).unwrap();
        let message = change(&path, &["theme=dark"]).failure();
        for part in ["settings.json", cause, "it was left as it is"] {
            assert_contains(&message, part);
        }
        assert_eq!(fs::read(&path).unwrap(), content);
    }
}

#[test]
fn one_bad_change_stops_them_all() {
    let scratch = Scratch::new("settings-bad-change");
    let path = scratch.file("settings.json");
    fs::write(&path, "{}").unwrap();
    for (bad, cause) in [
        ("width", "\"width\" is not NAME=VALUE"),
        ("width=70000", "cannot set width=70000: invalid value"),
        ("widht=1", "unknown field `widht`, expected one of `theme`, `width`, `font_size`"),
    ] {
        let outcome = change(&path, &["theme=dark", bad]);
        assert_eq!(outcome.stdout, "", "a listener heard of a refused change");
        assert_contains(&outcome.failure(), cause);
        assert_eq!(fs::read_to_string(&path).unwrap(), "{}");
    }
}

#[test]
fn a_failed_save_is_an_error() {
    let scratch = Scratch::new("settings-unwritable");
    let message = change(&scratch.file("no-folder/settings.json"), &["theme=dark"]).failure();
    assert_contains(&message, "cannot write");
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new("settings-link");
    let (link, target) = (scratch.file("link.json"), scratch.file("target.json"));
    fs::write(&target, "{}").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&target, &link).unwrap();

    change(&link, &["theme=dark"]).success();
    assert!(link.is_symlink());
    assert_contains(&fs::read_to_string(&target).unwrap(), "dark");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o600);
}
