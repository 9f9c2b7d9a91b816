//! A line editor with undo, a status bar, validation replies and a close veto.
//!
//! `cargo run --example editor` plays a short script, and `cargo run --example editor FILE` edits
//! a file. Every part has one owner: listeners that need `&mut` get it from an `Inbox`.

#![forbid(unsafe_code)]

mod document;
mod status_bar;

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use document::Document;
use signals_runtime::Inbox;
use status_bar::StatusBar;

const COMMANDS: &str = "add TEXT, delete NUMBER, undo, print, save, quit, discard";
const MAX_COLUMNS: usize = 50;

struct Editor {
    path: Option<PathBuf>,
    document: Document,
    status_bar: StatusBar,
    inbox: Inbox<Self>,
    is_open: bool,
}

impl Editor {
    fn new(path: Option<PathBuf>, text: &str) -> Self {
        let document = Document::new(text);

        // Replies are needed at once, so these listeners run inside the emit.
        document.on_validate().connect(|line| match line.chars().count() {
            0..=MAX_COLUMNS => Ok(()),
            columns => Err(format!("{columns} columns is more than {MAX_COLUMNS}")),
        });
        document.on_validate().connect(|line| match line.find("TODO") {
            Some(_) => Err("a TODO is left in it".into()),
            None => Ok(()),
        });
        document.on_closing().connect(|document| {
            if document.modified().get() {
                return ControlFlow::Break("there are unsaved changes; save or discard".into());
            }
            ControlFlow::Continue(())
        });

        // These run after the command, when the whole editor can be lent to them.
        let inbox = Inbox::<Self>::new();
        document.lines().connect_queued(&inbox, |editor, _, removed, added| {
            editor.status_bar.count(&removed, &added);
        });
        document.modified().connect_queued(&inbox, |editor, is_modified, _| {
            editor.status_bar.set_modified(is_modified);
        });

        let mut status_bar = StatusBar::default();
        document.lines().with(|lines| status_bar.count(&[], lines));
        Self { path, document, status_bar, inbox, is_open: true }
    }

    /// One turn of the event loop: a command, the calls that it queued, and a redraw.
    fn turn(&mut self, command: &str) {
        if let Err(reason) = self.execute(command) {
            println!("refused: {reason}");
        }
        if self.inbox.clone().drain(self) > 0 {
            self.status_bar.draw();
        }
    }

    fn execute(&mut self, command: &str) -> Result<(), String> {
        match command.split_once(' ').unwrap_or((command, "")) {
            ("add", line) => self.document.add(line)?,
            ("delete", number) => {
                let not_a_number = |_| format!("{number:?} is not a line number");
                self.document.delete(number.parse().map_err(not_a_number)?)?;
            }
            ("undo", "") => self.document.undo()?,
            ("print", "") => {
                for (number, line) in (1..).zip(self.document.lines().to_vec()) {
                    println!("{number:3}  {line}");
                }
            }
            ("save", "") => self.save()?,
            ("quit", "") => {
                self.document.request_close()?;
                self.is_open = false;
            }
            ("discard", "") => self.is_open = false,
            ("", "") => {}
            _ => return Err(format!("{command:?} is not one of: {COMMANDS}")),
        }
        Ok(())
    }

    fn save(&mut self) -> Result<(), String> {
        let path = self.path.as_ref().ok_or("this document has no file")?;
        fs::write(path, self.document.text())
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        self.document.mark_saved();
        Ok(())
    }
}

fn play_script() {
    println!("This is a script. To edit a file: cargo run --example editor FILE");
    let mut editor = Editor::new(None, "Signals tell observers what happened.\n");
    editor.status_bar.draw();
    for command in [
        "add Only their owner can emit them.",
        "add TODO: say much more about this, at length, and all on one line",
        "delete 1",
        "print",
        "quit",
        "undo",
        "undo",
        "print",
        "quit",
    ] {
        println!("> {command}");
        editor.turn(command);
    }
    println!("The editor is {}.", if editor.is_open { "still open" } else { "closed" });
}

fn edit(path: PathBuf) -> Result<(), String> {
    let text = match fs::read_to_string(&path) {
        Ok(text) => text,
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        Err(error) => return Err(format!("cannot read {}: {error}", path.display())),
    };
    println!("Commands: {COMMANDS}");
    let mut editor = Editor::new(Some(path), &text);
    editor.status_bar.draw();

    while editor.is_open {
        match prompt() {
            Ok(Some(command)) => editor.turn(&command),
            Err(error) if error.kind() == ErrorKind::InvalidData => println!("refused: {error}"),
            // Nobody is left to answer a veto, so unsaved text goes where it can be recovered.
            Ok(None) | Err(_) => {
                let text = editor.document.text();
                let unsaved = |_| format!("the input ended before this was saved:\n{text}");
                return editor.document.request_close().map_err(unsaved);
            }
        }
    }
    Ok(())
}

fn prompt() -> io::Result<Option<String>> {
    print!("> ");
    io::stdout().flush()?;
    io::stdin().lines().next().transpose()
}

fn main() -> ExitCode {
    match env::args_os().nth(1) {
        None => play_script(),
        Some(path) => {
            if let Err(message) = edit(path.into()) {
                eprintln!("error: {message}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
