//! The words of a `.g4` file. What `[` begins depends on the rule, so the reader asks for each kind.

use super::syntax::{FileNumber, Member, Parsed, Place, Remark};
use crate::import::comments::{self, Comments};

pub(super) struct Scanner<'s> {
    text: &'s str,
    file: FileNumber,
    /// Always at the start of a word, or at the end.
    at: usize,
    /// Where the last word ended.
    last: usize,
    /// Those that nothing has taken yet. Those `beside` began on the line of a word before them.
    pub(super) comments: Comments,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'s> Scanner<'s> {
    pub(super) fn new(text: &'s str, file: FileNumber) -> Self {
        let mut scanner = Scanner { text, file, at: 0, last: 0, comments: Comments::default() };
        scanner.advance(0);
        scanner
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    /// Passes `len` bytes, and the blanks and comments after them.
    fn advance(&mut self, len: usize) {
        self.at += len;
        self.last = self.at;
        let mut is_new_line = self.at == 0;
        loop {
            let blank = &self.rest()[..self.rest().len() - self.rest().trim_start().len()];
            is_new_line |= blank.contains('\n');
            self.at += blank.len();
            let Some(len) = comments::length(self.rest()) else { return };
            let comment = &self.rest()[..len];
            // These lines are for a formatter of ANTLR's notation.
            if !comment.starts_with("// $antlr-format") {
                self.comments.add(comment, is_new_line);
            }
            self.at += len;
        }
    }

    /// The next word, or else the next character.
    pub(super) fn next_place(&self) -> Place {
        let len = self.peek_name().map_or(self.rest().ceil_char_boundary(1), str::len);
        Place::new(self.file, self.at..self.at + len)
    }

    pub(super) fn since(&self, first: Place) -> Place {
        Place { end: self.last.max(first.start), ..first }
    }

    pub(super) fn expected(&self, what: &str) -> Remark {
        let at = self.next_place();
        match &self.text[at.start..at.end] {
            "" => at.error(format!("expected {what}, found the end of the file")),
            "/" if self.rest().starts_with("/*") => at.error("this comment is never closed"),
            found => at.error(format!("expected {what}, found `{}`", found.escape_debug())),
        }
    }

    pub(super) fn peek_name(&self) -> Option<&'s str> {
        let rest = Some(self.rest()).filter(|rest| rest.starts_with(is_in_name))?;
        Some(&rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())])
    }

    /// Whether this sign or this whole word comes next.
    pub(super) fn is(&self, word: &str) -> bool {
        self.peek_name().map_or(self.rest().starts_with(word), |name| name == word)
    }

    /// Whether a name comes next, and one of `signs` after it.
    pub(super) fn is_name_before(&self, signs: &[&str]) -> bool {
        self.peek_name().is_some_and(|name| {
            let mut ahead = Scanner { comments: Comments::default(), ..*self };
            ahead.advance(name.len());
            signs.iter().any(|sign| ahead.is(sign))
        })
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let is_next = self.is(word);
        if is_next {
            self.advance(word.len());
        }
        is_next
    }

    pub(super) fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub(super) fn name(&mut self, what: &str) -> Parsed<String> {
        let name = self.peek_name().ok_or_else(|| self.expected(what))?;
        self.advance(name.len());
        Ok(name.to_owned())
    }

    fn unclosed(&self) -> Remark {
        self.next_place().error("this is never closed")
    }

    /// Passes code in the target language, from the bracket that comes next to its `closer`.
    pub(super) fn code(&mut self, closer: u8) -> Parsed<Place> {
        let (first, rest, mut depth, mut at) = (self.next_place(), self.rest(), 0, 0);
        let bytes = rest.as_bytes();
        while depth > 0 || at == 0 {
            at += match *bytes.get(at).ok_or_else(|| self.unclosed())? {
                b'\\' => 2,
                b'/' => comments::length(&rest[at..]).unwrap_or(1),
                b'\'' | b'"' => comments::quoted_length(&rest[at..]).unwrap_or(1),
                byte => {
                    depth += i64::from(byte == bytes[0]) - i64::from(byte == closer);
                    1
                }
            };
        }
        self.advance(at);
        Ok(self.since(first))
    }

    /// The character at this offset of the rest, and its length as written.
    fn character(&self, at: usize) -> Parsed<(u32, usize)> {
        let rest = &self.rest()[at..];
        let mut chars = rest.chars().take_while(|&c| c != '\n');
        let first = chars.next().ok_or_else(|| self.unclosed())?;
        if first != '\\' {
            return Ok((first.into(), first.len_utf8()));
        }
        let escaped = chars.next().ok_or_else(|| self.unclosed())?;
        if escaped != 'u' {
            let meant = "nrtbf".find(escaped).and_then(|index| "\n\r\t\x08\x0c".chars().nth(index));
            return Ok((meant.unwrap_or(escaped).into(), 1 + escaped.len_utf8()));
        }
        let digits = match rest[2..].strip_prefix('{') {
            Some(inner) => inner.split_once('}').map(|(digits, _)| (digits, digits.len() + 4)),
            None => rest.get(2..6).map(|digits| (digits, 6)),
        };
        let number =
            digits.and_then(|(digits, len)| Some((u32::from_str_radix(digits, 16).ok()?, len)));
        number.filter(|&(number, _)| number <= char::MAX.into()).ok_or_else(|| {
            let at = Place::new(self.file, self.at + at..self.at + at + 2);
            at.error(r"`\u` takes four hexadecimal digits, or up to 10FFFF in braces")
        })
    }

    pub(super) fn literal(&mut self) -> Parsed<Vec<u32>> {
        let (mut numbers, mut at) = (Vec::<u32>::new(), 1);
        if !self.is("'") {
            return Err(self.expected("a literal"));
        }
        while !self.rest()[at..].starts_with('\'') {
            let (number, len) = self.character(at)?;
            match (numbers.last_mut(), number) {
                (Some(high @ 0xd800..=0xdbff), 0xdc00..=0xdfff) => {
                    *high = 0x10000 + ((*high - 0xd800) << 10) + (number - 0xdc00)
                }
                _ => numbers.push(number),
            }
            at += len;
        }
        self.advance(at + 1);
        Ok(numbers)
    }

    pub(super) fn set(&mut self) -> Parsed<Vec<Member>> {
        let (rest, mut members, mut at) = (self.rest(), Vec::new(), 1);
        while !rest[at..].starts_with(']') {
            if rest[at..].starts_with(r"\p{") || rest[at..].starts_with(r"\P{") {
                let len = 1 + rest[at..].find('}').ok_or_else(|| self.unclosed())?;
                members.push(Member::Property(rest[at..at + len].to_owned()));
                at += len;
                continue;
            }
            let (first, len) = self.character(at)?;
            at += len;
            let mut last = first;
            if rest[at..].starts_with('-') && !rest[at..].starts_with("-]") {
                let (number, len) = self.character(at + 1)?;
                (last, at) = (number, at + 1 + len);
            }
            members.push(Member::Range(first, last));
        }
        self.advance(at + 1);
        Ok(members)
    }
}
