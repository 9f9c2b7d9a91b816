//! The text and its history. It knows nothing of rules, status bars or files.

use std::ops::ControlFlow;

use signals_runtime::{State, signals};

#[signals(
    /// A line is about to enter the text. Every listener may object to it.
    on_validate(line: &str) -> Result<(), String>,
    /// The text has changed, by an edit or an undo.
    on_changed(),
    /// The document is about to close. A `Break` keeps it open, and says why.
    on_closing(&Self) -> ControlFlow<String>,
)]
#[derive(Default)]
pub struct Document {
    lines: Vec<String>,
    saved_lines: Vec<String>,
    undo_stack: Vec<Edit>,
    /// Whether the text differs from what was last saved.
    #[signals(state)]
    modified: State<bool>,
}

enum Edit {
    Insert { index: usize, line: String },
    Remove { index: usize },
}

impl Document {
    pub fn new(text: &str) -> Self {
        let lines: Vec<_> = text.split_terminator('\n').map(String::from).collect();
        Self { saved_lines: lines.clone(), lines, ..Self::default() }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|line| [line, "\n"]).collect()
    }

    /// Appends a line, or gives every objection to it.
    pub fn add(&mut self, line: &str) -> Result<(), String> {
        let replies = self.emit().on_validate(line);
        let objections: Vec<_> = replies.into_iter().filter_map(Result::err).collect();
        if !objections.is_empty() {
            return Err(objections.join("; "));
        }
        let undo = self.apply(Edit::Insert { index: self.lines.len(), line: line.into() });
        self.undo_stack.push(undo);
        Ok(())
    }

    /// Removes a line, counting from 1.
    pub fn delete(&mut self, number: usize) -> Result<(), String> {
        if !(1..=self.lines.len()).contains(&number) {
            return Err(format!("there is no line {number}"));
        }
        let undo = self.apply(Edit::Remove { index: number - 1 });
        self.undo_stack.push(undo);
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        let edit = self.undo_stack.pop().ok_or("there is nothing to undo")?;
        self.apply(edit);
        Ok(())
    }

    pub fn mark_saved(&mut self) {
        self.saved_lines.clone_from(&self.lines);
        self.modified.set_if_changed(false);
    }

    /// Asks the listeners whether the document may close.
    pub fn request_close(&self) -> Result<(), String> {
        self.emit().on_closing(self).break_value().map_or(Ok(()), Err)
    }

    /// Makes an edit, and returns the one that reverses it.
    fn apply(&mut self, edit: Edit) -> Edit {
        let reverse = match edit {
            Edit::Insert { index, line } => {
                self.lines.insert(index, line);
                Edit::Remove { index }
            }
            Edit::Remove { index } => Edit::Insert { index, line: self.lines.remove(index) },
        };
        self.modified.set_if_changed(self.lines != self.saved_lines);
        self.emit().on_changed();
        reverse
    }
}
