//! The text and its history. It knows nothing of rules, status bars or files.

use std::ops::{ControlFlow, Range};

use signals_runtime::{StateVec, signals};

#[signals(
    /// A line is about to enter the text. Every listener may object to it.
    on_validate(line: &str) -> Result<(), String>,
    /// The document is about to close. A `Break` keeps it open, and says why.
    on_closing(&Self) -> ControlFlow<String>,
    /// Whether the text differs from what was last saved.
    modified: bool = |lines, saved_lines| lines != saved_lines,
)]
#[derive(Default)]
pub struct Document {
    #[signals(state)]
    lines: StateVec<String>,
    #[signals(state)]
    saved_lines: StateVec<String>,
    /// For each edit, the splice that reverses it.
    undo_stack: Vec<(Range<usize>, Option<String>)>,
}

impl Document {
    pub fn new(text: &str) -> Self {
        let document = Self::default();
        document.lines.extend(text.split_terminator('\n').map(String::from));
        document.mark_saved();
        document
    }

    pub fn text(&self) -> String {
        self.lines.with(|lines| lines.iter().flat_map(|line| [line, "\n"]).collect())
    }

    /// Appends a line, or gives every objection to it.
    pub fn add(&mut self, line: &str) -> Result<(), String> {
        let replies = self.emit().on_validate(line);
        let objections: Vec<_> = replies.into_iter().filter_map(Result::err).collect();
        if !objections.is_empty() {
            return Err(objections.join("; "));
        }
        let index = self.lines.len();
        self.lines.push(line.into());
        self.undo_stack.push((index..index + 1, None));
        Ok(())
    }

    /// Removes a line, counting from 1.
    pub fn delete(&mut self, number: usize) -> Result<(), String> {
        if !(1..=self.lines.len()).contains(&number) {
            return Err(format!("there is no line {number}"));
        }
        let index = number - 1;
        self.undo_stack.push((index..index, Some(self.lines.remove(index))));
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        let (range, line) = self.undo_stack.pop().ok_or("there is nothing to undo")?;
        self.lines.splice(range, line);
        Ok(())
    }

    pub fn mark_saved(&self) {
        self.saved_lines.replace(self.lines.to_vec());
    }

    /// Asks the listeners whether the document may close.
    pub fn request_close(&self) -> Result<(), String> {
        self.emit().on_closing(self).break_value().map_or(Ok(()), Err)
    }
}
