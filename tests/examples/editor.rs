use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use crate::program::{Outcome, Program, Scratch, assert_contains};

static EDITOR: LazyLock<Program> = LazyLock::new(|| Program::build("editor"));

fn edit(path: &Path, commands: &[u8]) -> Outcome {
    EDITOR.run(&[path.as_os_str()], commands)
}

#[test]
fn the_script_shows_validation_the_veto_and_undo() {
    let expected = "\
This is a script. To edit a file: cargo run --example editor FILE
[lines: 1 | words: 5 | saved]
> add Only their owner can emit them.
[lines: 2 | words: 11 | modified]
> add TODO: say much more about this, at length, and all on one line
refused: 62 columns is more than 50; a TODO is left in it
> delete 1
[lines: 1 | words: 6 | modified]
> print
  1  Only their owner can emit them.
> quit
refused: there are unsaved changes; save or discard
> undo
[lines: 2 | words: 11 | modified]
> undo
[lines: 1 | words: 5 | saved]
> print
  1  Signals tell observers what happened.
> quit
The editor is closed.
";
    assert_eq!(EDITOR.run(&[], b"").success(), expected);
}

#[test]
fn a_new_file_is_saved_and_opened_again() {
    let scratch = Scratch::new("editor-saves");
    let path = scratch.file("notes.txt");
    edit(&path, "add one\nadd größer  zwei\nsave\nquit\n".as_bytes()).success();
    assert_eq!(fs::read_to_string(&path).unwrap(), "one\ngrößer  zwei\n");

    let output = edit(&path, b"delete 1\nsave\nquit\n").success();
    assert_contains(&output, "[lines: 2 | words: 3 | saved]");
    assert_contains(&output, "[lines: 1 | words: 2 | saved]");
    assert_eq!(fs::read_to_string(&path).unwrap(), "größer  zwei\n");
}

#[test]
fn undoing_past_a_save_is_an_unsaved_change_which_discard_drops() {
    let scratch = Scratch::new("editor-discards");
    let path = scratch.file("notes.txt");
    let output = edit(&path, b"add one\nsave\nundo\nquit\ndiscard\nsave\n").success();
    assert_contains(&output, "[lines: 0 | words: 0 | modified]\n> refused: there are unsaved");
    assert_eq!(fs::read_to_string(&path).unwrap(), "one\n");
}

#[test]
fn bad_commands_are_refused_and_the_editor_goes_on() {
    let scratch = Scratch::new("editor-refuses");
    let path = scratch.file("notes.txt");
    let commands = b"undo\nadd one\ndelete 0\ndelete 2\ndelete x\nfly\nadd \xff\n\nsave\nquit\n";
    let output = edit(&path, commands).success();
    for reason in [
        "nothing to undo",
        "there is no line 0",
        "there is no line 2",
        "\"x\" is not a line number",
        "\"fly\" is not one of: add TEXT",
        "UTF-8",
    ] {
        assert_contains(&output, reason);
    }
    assert_eq!(fs::read_to_string(&path).unwrap(), "one\n");
}

#[test]
fn text_that_could_not_be_saved_is_printed_when_the_input_ends() {
    let scratch = Scratch::new("editor-keeps");
    let outcome = edit(&scratch.file("no-folder/notes.txt"), b"add precious\nsave\nquit\n");
    assert_contains(&outcome.stdout, "refused: cannot write");
    assert_contains(&outcome.failure(), "the input ended before this was saved:\nprecious\n");
}

#[test]
fn a_file_that_is_not_text_is_left_alone() {
    let scratch = Scratch::new("editor-binary");
    let path = scratch.file("image.png");
    fs::write(&path, b"\x89PNG").unwrap();
    assert_contains(&edit(&path, b"save\n").failure(), "cannot read");
    assert_eq!(fs::read(&path).unwrap(), b"\x89PNG");
}
