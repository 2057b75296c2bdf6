//! The mistakes that people make while they type.

use std::ops::Range;

use fastrand::Rng;

/// A correct file, with the ranges of its tokens and its comments.
pub struct File {
    pub text: String,
    pub tokens: Vec<Range<usize>>,
    pub comments: Vec<Range<usize>>,
}

/// Replaces a range of the file. There is no mistake if the file has no place for it.
type Make = fn(&File, &mut Rng) -> Option<(Range<usize>, String)>;

pub const CUT_OFF: &str = "File cut off";

pub const KINDS: [(&str, Make); 9] = [
    ("Closing bracket missing", |file, rng| file.drop_one_of(&[")", "]", "}", "end"], rng)),
    ("Opening bracket missing", |file, rng| file.drop_one_of(&["(", "[", "{", "do"], rng)),
    ("String left open", |file, rng| {
        let is_short = |text: &str| {
            text.len() > 1 && text.ends_with(['"', '\'']) && long_closer(text).is_none()
        };
        let end = file.pick(&file.tokens, is_short, rng)?.end;
        Some((end - 1..end, String::new()))
    }),
    ("Long string or template left open", |file, rng| {
        let mut is_inside = false;
        // A template's backticks are tokens of their own.
        let closes = |text: &str| {
            is_inside ^= text == "`";
            long_closer(text).is_some() && (text != "`" || !is_inside)
        };
        let token = file.pick(&file.tokens, closes, rng)?;
        Some((token.end - long_closer(&file.text[token.clone()])?.len()..token.end, String::new()))
    }),
    ("Comment left open", |file, rng| {
        let is_block = |text: &str| text.starts_with("/*") || text.starts_with("--[[");
        let end = file.pick(&file.comments, is_block, rng)?.end;
        Some((end - 2..end, String::new()))
    }),
    ("Line stopped in the middle", |file, rng| {
        let end = file.pick(&file.tokens, |text| !text.trim().is_empty(), rng)?.end;
        let line_end = file.line_around(end).end;
        let cuts = |range: &Range<usize>| (range.start + 1..range.end).contains(&line_end);
        let is_plain = !file.tokens.iter().chain(&file.comments).any(cuts);
        is_plain.then_some((end..line_end, String::new()))
    }),
    ("Half a line added", |file, rng| {
        let [at, end] = [(); 2].map(|()| file.tokens[rng.usize(..file.tokens.len())].clone());
        let (line, half) = (file.line_around(at.start), file.line_around(end.start).start..end.end);
        let (indentation, half) = (&file.text[line.start..at.start], file.text[half].trim());
        let is_plain = indentation.trim().is_empty() && !half.contains('\n');
        is_plain.then(|| (line.start..line.start, format!("{indentation}{half}\n")))
    }),
    (CUT_OFF, |file, rng| {
        let end = file.text.floor_char_boundary(rng.usize(file.text.len() / 4..file.text.len()));
        Some((end..file.text.len(), String::new()))
    }),
    ("Merge markers", |file, rng| {
        let start = file.line_around(file.pick(&file.tokens, |_| true, rng)?.start).start;
        let lines: String =
            file.text[start..].split_inclusive('\n').take(rng.usize(1..8)).collect();
        let marked = format!("<<<<<<< HEAD\n{lines}=======\n{lines}>>>>>>> topic\n");
        lines.ends_with('\n').then_some((start..start + lines.len(), marked))
    }),
];

fn long_closer(text: &str) -> Option<&'static str> {
    let is_closed_by =
        |closer: &&str| text.ends_with(closer) && (*closer == "`" || text.len() > closer.len());
    ["\"\"\"", "'''", "`", "]]"].into_iter().find(is_closed_by)
}

impl File {
    fn pick(
        &self,
        ranges: &[Range<usize>],
        mut is_wanted: impl FnMut(&str) -> bool,
        rng: &mut Rng,
    ) -> Option<Range<usize>> {
        let wanted = ranges.iter().filter(|&range| is_wanted(&self.text[range.clone()]));
        rng.choice(wanted.collect::<Vec<_>>()).cloned()
    }

    fn drop_one_of(&self, texts: &[&str], rng: &mut Rng) -> Option<(Range<usize>, String)> {
        // Each is as likely as the others, however many of it the file has.
        let wanted = *rng.choice(texts)?;
        Some((self.pick(&self.tokens, |text| text == wanted, rng)?, String::new()))
    }

    fn line_around(&self, at: usize) -> Range<usize> {
        let start = self.text[..at].rfind('\n').map_or(0, |found| found + 1);
        start..self.text[at..].find('\n').map_or(self.text.len(), |found| at + found)
    }
}
