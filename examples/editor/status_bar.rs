//! Plain data, which queued listeners change through `&mut`.

use crate::document::Document;

#[derive(Default)]
pub struct StatusBar {
    lines: usize,
    words: usize,
    is_modified: bool,
}

impl StatusBar {
    pub fn count(&mut self, document: &Document) {
        self.lines = document.lines().len();
        self.words = document.lines().iter().flat_map(|line| line.split_whitespace()).count();
    }

    pub fn set_modified(&mut self, is_modified: bool) {
        self.is_modified = is_modified;
    }

    pub fn draw(&self) {
        let state = if self.is_modified { "modified" } else { "saved" };
        println!("[lines: {} | words: {} | {state}]", self.lines, self.words);
    }
}
