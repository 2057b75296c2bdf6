//! Looks over the tokens before an error for the places at which it may have been caused.
//!
//! A bracket that lacks its closer takes that of the bracket around it, and a string that lacks its
//! closer takes the opener of the next string. So the parser notices much later. The lines tell more:
//! people indent what is inside a bracket, and put its closer under the line that opened it.

use alloc::vec::Vec;

use tbnf_tables::{Guide, ModeChange, ModeId, Tables, TerminalId};

use super::lines::{self, is_break};
use crate::read::{Source, indentation};
use crate::span::{RawToken, Span};

/// How many suspects of one kind are tried.
const MOST_SUSPECTS: usize = 4;
/// Text that is read inside out leads to an error, or to the next long token, within so many tokens.
const INSIDE_OUT_TOKENS: usize = 30;
/// How many lines the head of a block may have.
const LONGEST_HEAD: usize = 30;

#[derive(Clone, Copy, Debug)]
pub(super) enum Suspect {
    /// Tokens may be missing at the end of a line. If the indentation says so, it `is_evident`.
    Gap { at: u32, opener: Option<Span>, is_evident: bool },
    /// The `closer` at the start of a line may be too many. The line before ends `at` this offset.
    Stray { at: u32, closer: Span },
    /// A token or a comment of several lines may lack its closer, somewhere before the offset `end`.
    Runaway { token: RawToken, opener: Span, end: u32 },
}

impl Suspect {
    pub(super) fn start(self) -> u32 {
        match self {
            Suspect::Gap { at, .. } | Suspect::Stray { at, .. } => at,
            Suspect::Runaway { token, .. } => token.span.start,
        }
    }
}

struct Line {
    indentation: u64,
    first: TerminalId,
    /// Where the token before it ends.
    after: u32,
}

struct Open {
    token: RawToken,
    line: usize,
    /// Its first token of several lines, as an index into the runaways.
    runaway: Option<usize>,
}

struct Survey<'a> {
    tables: &'a Tables,
    text: &'a str,
    lines: Vec<Line>,
    open: Vec<Open>,
    /// Where closers disagree with the indentation, and comments that have an opener inside.
    misfits: Vec<Suspect>,
    /// Each with the index of its last token.
    runaways: Vec<(Suspect, usize)>,
}

/// The suspects among `tokens`, which come just before the `error`. The likely ones are first.
pub(super) fn suspects(
    source: &mut Source<'_>,
    tokens: &[RawToken],
    error: RawToken,
) -> Vec<Suspect> {
    let (tables, text) = (source.tables, source.text);
    let (lines, open, misfits, runaways) = Default::default();
    let mut survey = Survey { tables, text, lines, open, misfits, runaways };
    let mut end = tokens.first().map_or(0, |first| first.span.start);
    for (index, &token) in tokens.iter().enumerate() {
        let (gap, own) =
            (&text[end as usize..token.span.start as usize], &text[token.span.range()]);
        if own.chars().all(is_break) && !survey.is_in_mode() {
            continue;
        }
        survey.check_comments(source, end, gap);
        let begins_line = index == 0 || gap.contains(is_break);
        if begins_line {
            survey.begin_line(token, end);
        }
        if own.contains(is_break) {
            survey.note_long_token(token, index);
        }
        survey.match_bracket(token, begins_line, index);
        end = token.span.end;
    }
    let gap = text.get(end as usize..error.span.start as usize).unwrap_or_default();
    if error.terminal == TerminalId::END {
        survey.lines.push(Line { indentation: 0, first: TerminalId::END, after: end });
    } else if gap.contains(is_break) && !tokens.is_empty() {
        survey.begin_line(error, end);
    }
    survey.check_comments(source, end, gap);
    survey.conclude(error, gap.contains(is_break), tokens.len())
}

/// A suspect, if a line inside `comment` has what it begins with.
fn nested(text: &str, comment: Span) -> Option<Suspect> {
    let whole = &text[comment.range()];
    let (opener, later) = (whole.get(..2)?.trim_end(), &whole[whole.find(is_break)?..]);
    let token = RawToken::illegal(comment);
    let span = Span { end: comment.start + opener.len() as u32, ..comment };
    later.contains(opener).then_some(Suspect::Runaway { token, opener: span, end: comment.end })
}

/// What a long token begins with: a prefix of letters, and then signs.
fn opener(text: &str, token: Span) -> Span {
    let rest = text[token.range()].trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let first = rest.bytes().next().filter(u8::is_ascii_punctuation);
    let signs = rest.bytes().take(3).take_while(|&byte| Some(byte) == first).count();
    Span { end: token.end - (rest.len() - signs) as u32, ..token }
}

impl Survey<'_> {
    fn begin_line(&mut self, first: RawToken, after: u32) {
        let indentation = indentation(self.text, first.span.start);
        self.lines.push(Line { indentation, first: first.terminal, after });
    }

    /// Looks at the comments in the `gap` between two tokens, which begins at the offset `at`.
    fn check_comments(&mut self, source: &mut Source<'_>, at: u32, gap: &str) {
        if gap.trim_ascii().contains(is_break) {
            let comments = source.comments_at(at).into_iter();
            self.misfits.extend(comments.filter_map(|comment| nested(self.text, comment)));
        }
    }

    /// Whether the innermost bracket has left the main mode.
    fn is_in_mode(&self) -> bool {
        self.open.last().is_some_and(|open| self.enters_mode(open.token.terminal))
    }

    fn enters_mode(&self, terminal: TerminalId) -> bool {
        self.tables.lexicon.mode_rules.iter().any(|rule| {
            rule.terminal == terminal
                && matches!(rule.change, ModeChange::Push(mode) if mode != ModeId::MAIN)
        })
    }

    fn note_long_token(&mut self, token: RawToken, index: usize) {
        let (mut opener, end) = (opener(self.text, token.span), token.span.end);
        if self.is_in_mode()
            && let Some(open) = self.open.last_mut()
        {
            if open.runaway.is_some() {
                return;
            }
            (open.runaway, opener) = (Some(self.runaways.len()), open.token.span);
        } else {
            // If it has run into the next of its kind, it has that one's opener.
            let signs = self.text[opener.range()].trim_start_matches(char::is_alphabetic);
            if !self.text[opener.end as usize..end as usize].contains(signs) {
                return;
            }
        }
        self.runaways.push((Suspect::Runaway { token, opener, end }, index));
    }

    /// The text of a mode that `open` has entered goes on to `offset`, at the token with this `index`.
    fn extend_runaway(runaways: &mut [(Suspect, usize)], open: &Open, offset: u32, index: usize) {
        if let Some((Suspect::Runaway { end, .. }, last)) = open.runaway.map(|at| &mut runaways[at])
        {
            (*end, *last) = (offset, index);
        }
    }

    fn match_bracket(&mut self, token: RawToken, begins_line: bool, index: usize) {
        let guide = &self.tables.guide;
        if let Some(open) =
            self.open.pop_if(|open| guide.closes(open.token.terminal, token.terminal))
        {
            Self::extend_runaway(&mut self.runaways, &open, token.span.start, index);
            if begins_line {
                self.check_closer(&open, token);
            }
        } else if guide.is(token.terminal, Guide::OPENER) {
            self.open.push(Open { token, line: self.lines.len() - 1, runaway: None });
        }
    }

    /// The indentation of the line that begins the construct which `open` is a part of. That is an
    /// earlier line than its own if the head of a block is broken over several.
    fn head(&self, open: &Open) -> u64 {
        let own = self.lines[open.line].indentation;
        let is_body = |next: &&Line| next.indentation <= own && next.after == open.token.span.end;
        let Some(body) = self.lines.get(open.line + 1).filter(is_body) else { return own };
        let mut earlier = self.lines[..open.line].iter().rev().take(LONGEST_HEAD);
        let head = earlier.position(|line| line.indentation < body.indentation);
        // A line that ends in an opener begins a block around this one.
        let is_outer = |line: usize| {
            self.open.iter().rev().take(8).any(|outer| {
                outer.line == line && outer.token.span.end == self.lines[line + 1].after
            })
        };
        head.map(|back| open.line - 1 - back)
            .filter(|&line| !is_outer(line))
            .map_or(own, |line| self.lines[line].indentation)
    }

    /// `closer` begins the last line, and closes `open`.
    fn check_closer(&mut self, open: &Open, closer: RawToken) {
        let (own, width) =
            (self.lines[open.line].indentation, self.lines[self.lines.len() - 1].indentation);
        if width == own || width == self.head(open) {
            // Whatever is odd inside it is only a matter of style.
            while self.misfits.pop_if(|inner| inner.start() >= open.token.span.end).is_some() {}
        } else if width < own {
            let gaps = self.early_ends(open);
            self.misfits.extend(gaps);
        } else {
            let found = self.lacks_opener(closer, open.line);
            self.misfits.extend(found);
        }
    }

    /// The ends of lines after which the indentation says that `open` should be closed. Lines such as
    /// `case 1:` look like that too, so there are a few.
    fn early_ends(&self, open: &Open) -> Vec<Suspect> {
        let (head, inside) = (self.head(open), &self.lines[open.line + 1..]);
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        let is_last = inside.first().is_some_and(|next| next.after == open.token.span.end);
        for (index, line) in inside.iter().enumerate().filter(|(_, line)| line.indentation <= head)
        {
            if found.len() == 3 {
                break;
            } else if !seen.contains(&line.first) {
                let has_body = index > 0 && inside[index - 1].indentation > head;
                let (opener, is_evident) =
                    (Some(open.token.span), has_body || index == 0 && !is_last);
                found.push(Suspect::Gap { at: line.after, opener, is_evident });
                seen.push(line.first);
            }
        }
        found
    }

    /// `closer` begins the last line, and is indented too far for anything up to the line `first`.
    fn lacks_opener(&self, closer: RawToken, first: usize) -> Vec<Suspect> {
        let Some((own, before)) = self.lines[first..].split_last() else { return Vec::new() };
        let head = before.iter().rposition(|line| line.indentation <= own.indentation);
        let body = head.and_then(|head| before.get(head + 1));
        let gap = body.map(|body| Suspect::Gap { at: body.after, opener: None, is_evident: true });
        gap.into_iter().chain([Suspect::Stray { at: own.after, closer: closer.span }]).collect()
    }

    fn conclude(mut self, error: RawToken, begins_line: bool, count: usize) -> Vec<Suspect> {
        for open in &self.open {
            Self::extend_runaway(&mut self.runaways, open, error.span.start, count);
        }
        self.runaways.sort_by_key(|runaway| runaway.1);
        let mut next = count;
        let is_near = |&&(_, last): &&(Suspect, usize)| {
            core::mem::replace(&mut next, last) - last <= INSIDE_OUT_TOKENS
        };
        let near = self.runaways.iter().rev().take_while(is_near).take(MOST_SUSPECTS);
        let mut all: Vec<_> = near.map(|runaway| runaway.0).collect();
        all.sort_by_key(|suspect| suspect.start());
        // The first misfit makes all closers around it misfits, but older ones may be a matter of style.
        let later = self.misfits.len().saturating_sub(2 * MOST_SUSPECTS).max(MOST_SUSPECTS);
        all.extend(self.misfits.iter().take(MOST_SUSPECTS).chain(self.misfits.iter().skip(later)));
        for open in self.open.iter().rev().take(2 * MOST_SUSPECTS) {
            all.extend(self.early_ends(open));
        }
        let indent = self.tables.indentation.as_ref().map(|rules| rules.indent);
        match self.lines.last() {
            Some(line) if Some(error.terminal) == indent => {
                all.push(Suspect::Gap { at: line.after, opener: None, is_evident: false });
            }
            Some(_) if begins_line && self.tables.guide.is(error.terminal, Guide::CLOSER) => {
                all.extend(
                    self.lacks_opener(error, 0)
                        .first()
                        .filter(|gap| matches!(gap, Suspect::Gap { .. })),
                );
            }
            _ => {}
        }
        all.retain(|suspect| lines::end(self.text, suspect.start()).is_some());
        all
    }
}
