//! The lines of a grammar that is being written.

const WIDTH: usize = 100;

#[derive(Default)]
pub(super) struct Text(String);

impl Text {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds to the current line, and ends it.
    pub(super) fn line(&mut self, line: &str) {
        self.0.extend([line, "\n"]);
    }

    pub(super) fn lines(&mut self, lines: &[String]) {
        lines.iter().for_each(|line| self.line(line));
    }

    /// Never a second one, and none at the top.
    pub(super) fn blank_line(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.line("");
        }
    }

    pub(super) fn paragraph(&mut self, lines: &[String]) {
        self.lines(lines);
        self.blank_line();
    }

    /// Begins a line, and breaks it between words where it gets long.
    pub(super) fn wrapped(&mut self, head: &str, words: &[String], margin: &str) {
        let mut width = head.len();
        self.0 += head;
        for word in words {
            if width + 1 + word.len() > WIDTH && width > margin.len() {
                self.0.extend(["\n", margin, word.trim_start()]);
                width = margin.len() + word.len();
            } else {
                self.0.extend([" ", word]);
                width += 1 + word.len();
            }
        }
    }

    /// Ends the current line. A line comment pushes any further ones to the next line.
    pub(super) fn end_with_comments(&mut self, comments: &[String], margin: &str) {
        let mut gap = "  ".to_owned();
        for comment in comments {
            self.0.extend([&*gap, comment]);
            gap = if comment.starts_with("//") { format!("\n{margin}") } else { " ".to_owned() };
        }
        self.line("");
    }

    pub(super) fn finish(mut self) -> String {
        self.0.truncate(self.0.trim_end().len());
        self.0 + "\n"
    }
}
