//! Plain data, which queued listeners change through `&mut`.

#[derive(Default)]
pub struct StatusBar {
    lines: usize,
    words: usize,
    is_modified: bool,
}

impl StatusBar {
    /// Counts one change to the text, without reading the rest of it.
    pub fn count(&mut self, removed: &[String], added: &[String]) {
        let words =
            |lines: &[String]| lines.iter().flat_map(|line| line.split_whitespace()).count();
        self.lines = self.lines + added.len() - removed.len();
        self.words = self.words + words(added) - words(removed);
    }

    pub fn set_modified(&mut self, is_modified: bool) {
        self.is_modified = is_modified;
    }

    pub fn draw(&self) {
        let state = if self.is_modified { "modified" } else { "saved" };
        println!("[lines: {} | words: {} | {state}]", self.lines, self.words);
    }
}
