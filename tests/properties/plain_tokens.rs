//! What docs/lexing.md says of tokens, written plainly: one character at a time, with lists for modes
//! and levels, and with Earley to say what can stand.

use crate::earley;
use crate::token_mix::{Insert, Mix, T};

/// The terminals and texts of a valid input, or the offset of the error.
pub type Outcome<'a> = Result<Vec<(T, &'a str)>, usize>;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Token {
    terminal: T,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Begins,
    /// The indent or the dedents before its first token have come.
    IsPlaced,
    IsOpen,
    /// The same after a line break in brackets, which counts if an insertion closes them.
    IsBroken,
}

/// A block's column, and whether the first line that is indented further may still set it.
#[derive(Clone, Copy)]
struct Level(usize, bool);

#[derive(Clone)]
struct Reading<'a> {
    mix: &'a Mix,
    text: &'a str,
    at: usize,
    /// For each open mode, whether it is that of strings.
    modes: Vec<bool>,
    levels: Vec<Level>,
    brackets: usize,
    line: Line,
    has_dedented: bool,
    /// Where the last token ends, and the rules with `after` that it has yet to try.
    end: usize,
    after: Vec<&'a Insert>,
    taken: Vec<(T, &'a str)>,
}

/// Where a token comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Text,
    Layout,
    After,
    Need,
}

pub fn read<'a>(mix: &'a Mix, text: &'a str) -> Outcome<'a> {
    let (modes, levels, after, taken) = Default::default();
    let (line, has_dedented) = (Line::Begins, false);
    Reading {
        mix,
        text,
        at: 0,
        modes,
        levels,
        brackets: 0,
        line,
        has_dedented,
        end: 0,
        after,
        taken,
    }
    .run()
}

fn empty(terminal: T, at: usize) -> Token {
    Token { terminal, start: at, end: at }
}

impl<'a> Reading<'a> {
    fn run(mut self) -> Outcome<'a> {
        loop {
            let (gap, was_in_string) = (self.at, self.is_in_string());
            let written = self.lex(true);
            let Some((token, source)) = self.due(written)? else { continue };
            if source == Source::Text && (token.terminal == T::Stop || token.end == usize::MAX) {
                return Err(token.start);
            }
            let is_soft_layout =
                token.terminal.is_layout() && self.mix.soft.contains(&token.terminal);
            let mut chain = self.chain(token, true);
            if self.is_continued(token, source, written) {
                self.drop(token, source);
                continue;
            } else if chain.is_none() && !self.stands(&[], token.terminal) {
                chain = self.chain(token, false).filter(|_| !is_soft_layout);
                if chain.is_none() && (is_soft_layout || self.ends_without(token, source, written))
                {
                    self.drop(token, source);
                    continue;
                } else if chain.is_none() {
                    return Err(if written.terminal == T::End {
                        written.start
                    } else {
                        token.start
                    });
                }
            }
            for terminal in chain.unwrap_or_default() {
                self.take(empty(terminal, self.end), Source::Need, written);
            }
            if token.terminal == T::End {
                return Ok(self.taken);
            }
            let mut outcomes = self
                .readings(token.terminal)
                .into_iter()
                .filter(|&terminal| self.can_follow(&[terminal]));
            let (first, second) = (outcomes.next().unwrap(), outcomes.next());
            let Some(second) = second else {
                self.take(Token { terminal: first, ..token }, source, written);
                if source == Source::After && was_in_string != self.is_in_string() {
                    self.at = gap;
                }
                continue;
            };
            let go_on = |terminal| {
                let mut reading = self.clone();
                reading.take(Token { terminal, ..token }, source, written);
                reading.run()
            };
            return go_on(first).or_else(|error| go_on(second).map_err(|other| error.max(other)));
        }
    }

    fn is_in_string(&self) -> bool {
        self.modes.last() == Some(&true)
    }

    fn readings(&self, terminal: T) -> Vec<T> {
        if terminal == T::Key && self.mix.soft.contains(&T::Key) {
            vec![T::Key, T::Name]
        } else {
            vec![terminal]
        }
    }

    fn can_follow(&self, more: &[T]) -> bool {
        let all = self.taken.iter().map(|taken| taken.0).chain(more.iter().copied());
        let tokens: Vec<_> = all.map(|terminal| terminal as usize).collect();
        match more.last() {
            Some(T::End) => earley::recognises(&self.mix.grammar, &tokens[..tokens.len() - 1]),
            _ => earley::can_begin(&self.mix.grammar, &tokens),
        }
    }

    fn stands(&self, before: &[T], terminal: T) -> bool {
        self.readings(terminal)
            .into_iter()
            .any(|terminal| self.can_follow(&[before, &[terminal]].concat()))
    }

    /// The length of the longest match of `terminal` here. An unclosed one has no end.
    fn length(&self, terminal: T) -> Option<usize> {
        let rest = &self.text[self.at..];
        let run = |is_in: &dyn Fn(char) -> bool| {
            Some(rest.find(|c| !is_in(c)).unwrap_or(rest.len())).filter(|&len| len > 0)
        };
        let is_of_mode = match terminal {
            T::Text | T::Bar => self.is_in_string(),
            T::Quote | T::Begin => true,
            _ => !self.is_in_string(),
        };
        match terminal {
            _ if !is_of_mode || !self.mix.has(terminal) => None,
            T::Name => run(&|c| ('a'..='k').contains(&c)),
            T::Text => run(&|c| !"\"{|\n".contains(c)),
            T::Doc => run(&|c| c != '\n').filter(|_| rest.starts_with("##")),
            T::Newline => rest.starts_with('\n').then_some(1),
            T::Label if self.at > 0 && !self.text[..self.at].ends_with('\n') => None,
            T::Label => {
                ["*", " *"].iter().find(|label| rest.starts_with(**label)).map(|label| label.len())
            }
            T::Long => {
                let level = rest
                    .strip_prefix('[')?
                    .split_once('[')
                    .filter(|(level, _)| level.chars().all(|c| c == '='))?;
                Some(
                    level
                        .1
                        .find(&format!("]{}]", level.0))
                        .map_or(usize::MAX, |len| len + 2 * level.0.len() + 4),
                )
            }
            _ => (terminal.is_literal() && rest.starts_with(terminal.label()))
                .then(|| terminal.label().len()),
        }
    }

    /// The next token of the text. It passes what is skipped. Illegal text has the terminal `Stop`.
    fn lex(&mut self, reads_soft: bool) -> Token {
        loop {
            let (at, rest) = (self.at, &self.text[self.at..]);
            let is_soft = |terminal: &T| {
                self.mix.soft.contains(terminal) && !matches!(terminal, T::Key | T::Newline)
            };
            let matches = T::ALL.iter().filter_map(|&terminal| {
                Some(Token { terminal, start: at, end: at.saturating_add(self.length(terminal)?) })
            });
            let rank = |token: &Token| (token.end, token.terminal.is_literal());
            let hard = matches.clone().filter(|token| !is_soft(&token.terminal)).max_by_key(rank);
            let is_skipped =
                hard.is_none() && !self.is_in_string() && rest.starts_with([' ', '\n', '#']);
            let fallback =
                hard.unwrap_or(empty(if rest.is_empty() { T::End } else { T::Stop }, at));
            let soft = matches
                .filter(|token| is_soft(&token.terminal) && token.end > fallback.end)
                .max_by_key(rank);
            let token = soft.filter(|&soft| {
                reads_soft && self.allows(soft, Some(fallback).filter(|_| !is_skipped))
            });
            match token.unwrap_or(fallback) {
                Token { terminal: T::Bar, end, .. } if self.mix.ignores_bar => {
                    (self.at, *self.modes.last_mut().unwrap()) = (end, false)
                }
                token if token.terminal != T::Stop || !is_skipped => return token,
                _ if rest.starts_with('#') => self.at += rest.find('\n').unwrap_or(rest.len()),
                _ => self.at += 1,
            }
        }
    }

    fn allows(&self, soft: Token, fallback: Option<Token>) -> bool {
        let mut reading = self.clone();
        if let Some(fallback) = fallback {
            // What comes before a token comes before the choice, which is then made again.
            let comes_later = !matches!(reading.due(fallback), Ok(Some((_, Source::Text))));
            let stands = |token: Token| {
                self.stands(&[], token.terminal) || self.chain(token, true).is_some()
            };
            let is_illegal = fallback.terminal == T::Stop;
            return !comes_later
                && (stands(soft)
                    || (is_illegal || !stands(fallback)) && self.chain(soft, false).is_some());
        }
        loop {
            match reading.due(soft) {
                Ok(Some((_, Source::Text))) => {
                    return reading.stands(&[], soft.terminal)
                        || reading.chain(soft, true).is_some();
                }
                Ok(Some((token, source))) if reading.stands(&[], token.terminal) => {
                    reading.take(token, source, soft)
                }
                Ok(Some((token, source)))
                    if token.terminal.is_layout() && self.mix.soft.contains(&token.terminal) =>
                {
                    reading.drop(token, source)
                }
                _ => return false,
            }
        }
    }

    fn is_listed(&self, insert: &Insert, token: Token) -> bool {
        let is_first =
            self.text[self.end.saturating_sub(1).min(token.start)..token.start].contains('\n');
        let ends_line = !insert.after.is_empty() && matches!(token.terminal, T::End | T::Newline);
        let is_on_line = !is_first && (!ends_line || insert.before.contains(&T::Newline));
        insert.before.is_empty()
            || self.readings(token.terminal).iter().any(|terminal| insert.before.contains(terminal))
            || is_first && insert.before.contains(&T::Newline)
            || is_on_line && insert.before.contains(&T::SameLine)
    }

    /// The fewest insertions after which `token` can stand, with the built-in classes alone or not.
    fn chain(&self, token: Token, is_eager: bool) -> Option<Vec<T>> {
        let on_demand =
            self.mix.inserts.iter().filter(|insert| !is_eager && insert.after.is_empty());
        let mut terminals: Vec<_> = on_demand
            .filter(|insert| self.is_listed(insert, token))
            .map(|insert| insert.terminal)
            .collect();
        let same_line =
            Insert { terminal: T::SameLine, after: Vec::new(), before: vec![T::SameLine] };
        terminals.extend(self.is_listed(&same_line, token).then_some(T::SameLine));
        terminals.extend((self.end == token.start).then_some(T::Adjacent));
        let mut chains = vec![Vec::new()];
        for _ in 0..12 {
            let longer = chains.iter().flat_map(|chain| {
                terminals.iter().map(move |&last| [&chain[..], &[last]].concat())
            });
            chains = longer.filter(|chain| self.can_follow(chain)).take(40).collect();
            if let Some(chain) = chains.iter().find(|chain| self.stands(chain, token.terminal)) {
                return Some(chain.clone());
            }
        }
        None
    }

    fn column(&self, at: usize) -> usize {
        at - self.text[..at].rfind('\n').map_or(0, |found| found + 1)
    }

    fn indentation(&self, at: usize) -> usize {
        self.text[at - self.column(at)..at].chars().take_while(|&c| c == ' ').count()
    }

    fn level(&self) -> Level {
        self.levels.last().copied().unwrap_or(Level(0, false))
    }

    /// The next token for the parser, or `None` after a line break that does not count.
    fn due(&mut self, written: Token) -> Result<Option<(Token, Source)>, usize> {
        let is_open = matches!(self.line, Line::IsOpen | Line::IsBroken) && self.brackets == 0;
        let ends_line = is_open && self.mix.uses(T::Newline);
        if written.terminal == T::Newline {
            let any_line =
                |rule: &&Insert| rule.before.is_empty() || rule.before.contains(&T::Newline);
            let opens_block =
                self.after.iter().any(|rule| rule.terminal == T::Indent && any_line(rule));
            if opens_block || !ends_line {
                self.line = if opens_block {
                    self.line
                } else if self.brackets > 0 {
                    Line::IsBroken
                } else {
                    Line::Begins
                };
                self.at = written.end;
                return Ok(None);
            }
        }
        if let Some(index) = self.after.iter().position(|rule| self.is_listed(rule, written)) {
            let rule = self.after.drain(..=index).next_back().unwrap();
            return Ok(Some((empty(rule.terminal, self.end), Source::After)));
        }
        let made = |terminal, at| Ok(Some((empty(terminal, at), Source::Layout)));
        let (Level(level, is_tentative), width) = (self.level(), self.indentation(written.start));
        match written.terminal {
            _ if !self.mix.has_layout || self.brackets > 0 => {}
            T::End if ends_line => return made(T::Newline, written.start),
            T::End if !self.levels.is_empty() => return made(T::Dedent, self.end),
            T::End | T::Newline => {}
            _ if self.line == Line::IsBroken && ends_line => return made(T::Newline, self.end),
            _ if !matches!(self.line, Line::Begins | Line::IsBroken) || width == level => {}
            _ if width > level && !self.has_dedented && is_tentative => {
                *self.levels.last_mut().unwrap() = Level(width, false)
            }
            _ if width > level && !self.has_dedented => return made(T::Indent, written.start),
            _ => {
                let outer = self.levels.iter().rev().nth(1).map_or(0, |level| level.0);
                let is_nearer = !self.levels.is_empty()
                    && (is_tentative || outer.abs_diff(width) < level.abs_diff(width));
                return if is_nearer {
                    made(T::Dedent, self.end)
                } else {
                    Err(written.start - self.column(written.start))
                };
            }
        }
        if self.line == Line::Begins && written.terminal != T::End {
            self.line = Line::IsPlaced;
        }
        Ok(Some((written, Source::Text)))
    }

    /// The token that would come after `token`, and whether it comes before the end of the input.
    fn peek_after(&self, token: Token, source: Source, written: Token) -> Option<(Token, bool)> {
        let mut reading = self.clone();
        reading.take(token, source, written);
        loop {
            let written = reading.lex(false);
            if let Some((next, _)) = reading.due(written).ok()? {
                return Some((next, written.terminal == T::End));
            }
        }
    }

    fn is_continued(&self, token: Token, source: Source, written: Token) -> bool {
        token.terminal == T::Newline
            && self.mix.soft.contains(&T::Indent)
            && self
                .peek_after(token, source, written)
                .is_some_and(|(next, _)| next.terminal == T::Indent)
            && !self.can_follow(&[T::Newline, T::Indent])
    }

    fn ends_without(&self, token: Token, source: Source, written: Token) -> bool {
        let mut after = self.clone();
        after.end = token.end;
        token.terminal == T::Newline
            && self.peek_after(token, source, written).is_some_and(|(next, is_last)| {
                is_last && (self.stands(&[], next.terminal) || after.chain(next, false).is_some())
            })
    }

    fn drop(&mut self, token: Token, source: Source) {
        self.at = if source == Source::Text { token.end } else { self.at };
        match token.terminal {
            _ if source == Source::After => {}
            T::Indent => self.line = Line::IsPlaced,
            T::Dedent => {
                (_, self.line, self.has_dedented) = (self.levels.pop(), Line::Begins, true)
            }
            _ => (self.line, self.has_dedented) = (Line::Begins, false),
        }
    }

    fn take(&mut self, token: Token, source: Source, written: Token) {
        let terminal = token.terminal;
        self.taken.push((terminal, &self.text[token.start..token.end]));
        match (terminal, self.is_in_string()) {
            _ if !self.mix.uses(T::Quote) => {}
            (T::Quote, true) | (T::Finish, false) => drop(self.modes.pop()),
            (T::Quote | T::Begin, _) => self.modes.push(terminal == T::Quote),
            (T::Bar, true) => *self.modes.last_mut().unwrap() = false,
            _ => {}
        }
        if self.mix.has_layout && self.mix.has_brackets {
            self.brackets = (self.brackets + usize::from(terminal == T::Open))
                .saturating_sub(usize::from(terminal == T::Close));
        }
        if matches!(source, Source::After | Source::Need) {
            return self.take_inserted(terminal, source, written);
        }
        (self.end, self.at) = (token.end, if source == Source::Text { token.end } else { self.at });
        self.after =
            self.mix.inserts.iter().filter(|rule| rule.after.contains(&terminal)).collect();
        self.has_dedented = terminal == T::Dedent;
        self.line = match terminal {
            T::Newline | T::Dedent => Line::Begins,
            T::Indent => Line::IsPlaced,
            _ => Line::IsOpen,
        };
        match terminal {
            T::Indent => self.levels.push(Level(self.indentation(token.start), false)),
            T::Dedent => drop(self.levels.pop()),
            _ => {}
        }
    }

    fn take_inserted(&mut self, terminal: T, source: Source, written: Token) {
        let (level, column) = (self.level().0, self.column(written.start));
        if terminal.is_layout() && matches!(self.line, Line::IsOpen | Line::IsBroken) {
            self.line = Line::IsPlaced;
        }
        let is_next_line =
            source == Source::After && self.text[self.end..written.start].contains('\n');
        match terminal {
            T::Indent if is_next_line && self.indentation(written.start) <= level => {
                self.levels.push(Level(level + 1, false));
                (self.line, self.has_dedented) = (Line::Begins, true);
            }
            T::Indent => self.levels.push(Level(column.max(level), column <= level)),
            T::Dedent => drop(self.levels.pop()),
            _ => {}
        }
    }
}
