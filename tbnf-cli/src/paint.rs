//! Colours a message about an input, as messages about grammars are coloured.

const ERROR: &str = "\x1b[1;91m";
const WARNING: &str = "\x1b[1;33m";
const FRAME: &str = "\x1b[1;94m";
const BOLD: &str = "\x1b[1m";
const PLAIN: &str = "\x1b[0m";

/// `message` is in rustc's style, in which a line of the source always begins with its number.
pub(crate) fn paint(message: &str) -> String {
    let own = if message.starts_with("warning") { WARNING } else { ERROR };
    let paint_line = |(index, line): (usize, &str)| {
        let inner = line.trim_start();
        let split = |len: usize| line.split_at(line.len() - inner.len() + len);
        let after_number = inner.trim_start_matches(|c: char| c.is_ascii_digit());
        match line.split_once(':') {
            Some((severity, rest)) if index == 0 => {
                format!("{own}{severity}{PLAIN}{BOLD}:{rest}{PLAIN}")
            }
            _ if inner.starts_with('|') => {
                let (gutter, marks) = split(1);
                let is_own = marks.trim_start_matches([' ', '|', '_']).starts_with('^');
                format!("{FRAME}{gutter}{}{marks}{PLAIN}", if is_own { own } else { "" })
            }
            _ => {
                let frame = ["-->", "=", "...", " |"]
                    .into_iter()
                    .find(|frame| after_number.starts_with(frame));
                frame.map_or(line.to_owned(), |frame| {
                    let (frame, rest) = split(inner.len() - after_number.len() + frame.len());
                    format!("{FRAME}{frame}{PLAIN}{rest}")
                })
            }
        }
    };
    Vec::from_iter(message.split('\n').enumerate().map(paint_line)).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frame_and_the_marks_get_colours_and_the_source_none() {
        let painted = paint("error: no\n --> a:1:1\n1 | | ^ x\n  | ^ here\n");
        let expected = format!(
            "{ERROR}error{PLAIN}{BOLD}: no{PLAIN}\n{FRAME} -->{PLAIN} a:1:1\n\
             {FRAME}1 |{PLAIN} | ^ x\n{FRAME}  |{ERROR} ^ here{PLAIN}\n"
        );
        assert_eq!(painted, expected);
    }
}
