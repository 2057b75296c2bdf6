//! Comments in the style of C, which both Bison and ANTLR have.

/// Comments with their delimiters.
#[derive(Clone, Default)]
pub(super) struct Comments {
    /// On lines of their own.
    pub(super) above: Vec<String>,
    pub(super) beside: Vec<String>,
}

impl Comments {
    pub(super) fn add(&mut self, comment: &str, is_first_on_line: bool) {
        // `///` would become the documentation of whatever comes next.
        let kept = comment
            .strip_prefix("///")
            .map_or(comment.to_owned(), |line| format!("//{}", line.trim_start_matches('/')));
        if is_first_on_line { &mut self.above } else { &mut self.beside }
            .push(kept.trim_end().to_owned());
    }

    pub(super) fn into_lines(self) -> Vec<String> {
        [self.beside, self.above].concat()
    }
}

/// The length of the comment at the front of `text`.
pub(super) fn length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(text.find('\n').unwrap_or(text.len())),
        "/*" => text[2..].find("*/").map(|end| end + 4),
        _ => None,
    }
}

/// The length of the literal at the front of `text`, in which no comment begins, if it is closed on
/// its line.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    while *bytes.get(at).filter(|&&byte| byte != b'\n')? != bytes[0] {
        at += 1 + usize::from(bytes[at] == b'\\');
    }
    Some(at + 1)
}
