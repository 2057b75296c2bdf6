//! Works out what a match means: which of its rivals wins, and where a comment or an error ends.

use tbnf_tables::{
    Block, Lexeme, Match, ModeChange, ModeId, Pattern, SidePattern, Tables, TerminalId, Until,
    unicode_word,
};

use super::closer::{begins, comment_len, token_len};
use super::flaw::Flaw;
use super::side;
use super::walk::Walker;

/// The patterns of one mode at one offset.
#[derive(Clone, Copy)]
pub(super) struct Contest<'a> {
    pub(super) tables: &'a Tables,
    pub(super) source: &'a str,
    pub(super) start: usize,
    pub(super) mode: ModeId,
    /// Something besides the automaton may match here.
    pub(super) has_rivals: bool,
}

/// The best match so far, and its length.
#[derive(Clone, Copy)]
pub(super) struct Winner {
    pub(super) pattern: Option<Pattern>,
    len: usize,
    /// It beats a comment whose opener is shorter, as a literal does.
    spells_opener: bool,
    /// It is only the opener of a token that runs to this closer.
    until: Option<Until>,
}

impl Winner {
    fn new(pattern: Option<Pattern>, len: usize) -> Self {
        Winner { pattern, len, spells_opener: false, until: None }
    }

    /// The terminal of its token, or `None` if it makes none.
    pub(super) fn terminal(self) -> Option<TerminalId> {
        match self.pattern {
            None => Some(TerminalId::ILLEGAL),
            Some(Pattern {
                lexeme: Lexeme::Skip | Lexeme::Comment | Lexeme::Opener(_), ..
            }) => None,
            Some(pattern) => Some(pattern.terminal),
        }
    }

    pub(super) fn is_comment(self) -> bool {
        matches!(self.pattern, Some(Pattern { lexeme: Lexeme::Comment | Lexeme::Opener(_), .. }))
    }
}

pub(super) enum Meaning {
    Token(TerminalId),
    Flawed(Flaw),
    Dropped { is_comment: bool },
}

impl Contest<'_> {
    /// Sets `found`, the automaton's match, against what the automaton does not know: Unicode names,
    /// side patterns of which the soft ones must be `allowed`, keywords and block comments.
    #[inline]
    pub(super) fn winner(
        self,
        walker: &mut Walker,
        found: Option<Match>,
        allowed: &[TerminalId],
    ) -> Winner {
        let pattern = found.map(|found| self.tables.pattern(found.pattern));
        let mut best = Winner::new(pattern, found.map_or(0, |found| found.end - self.start));
        if self.has_rivals {
            best = self.against_rivals(walker, best, allowed);
        }
        if let Some(Pattern { terminal, lexeme: Lexeme::Word, .. }) = &mut best.pattern {
            let text = &self.source.as_bytes()[self.start..];
            *terminal = self.tables.keyword(text, best.len).unwrap_or(*terminal);
        }
        best
    }

    fn against_rivals(
        self,
        walker: &mut Walker,
        mut best: Winner,
        allowed: &[TerminalId],
    ) -> Winner {
        let Contest { tables, source, start, mode, .. } = self;
        let rest = &source[start..];
        if let Some(&Some(word)) = tables.lexicon.unicode_words.get(mode.index())
            && let Some(len) = unicode_word(rest).filter(|&len| len > best.len)
        {
            best = Winner::new(Some(word), len);
        }
        for side in tables.side_patterns.iter().filter(|side| side.mode == mode) {
            if (!side.is_soft || allowed.contains(&side.pattern.terminal))
                && let Some(len) = side::length(tables, walker, side, source, start)
                && self.beats(side, len, best)
            {
                let (spells_opener, until) =
                    (side.comment_opener > 0 || side.until.is_some(), side.until);
                best = Winner { pattern: Some(side.pattern), len, spells_opener, until };
            }
        }
        if mode != ModeId::MAIN {
            return best;
        }
        loose_keyword(tables, rest, best.len).or_else(|| self.block_comment(best)).unwrap_or(best)
    }

    /// Whether a match of `side` with this length beats `best`.
    fn beats(self, side: &SidePattern, len: usize, best: Winner) -> bool {
        let Some(rival) = best.pattern else { return true };
        let is_longer_than =
            |opener| side.comment_opener > 0 && len > opener && !self.splits_word(len);
        match rival.lexeme {
            Lexeme::Comment if side.until.is_some() && best.until.is_none() => true,
            Lexeme::Opener(_) if side.until.is_some() => len > best.len,
            Lexeme::Opener(_) => is_longer_than(best.len),
            Lexeme::Comment if is_longer_than(side.comment_opener.into()) => true,
            _ if len == best.len => side::wins_tie(
                self.tables,
                side,
                rival,
                &self.source.as_bytes()[self.start..][..len],
            ),
            _ if len > best.len => true,
            // An opener beats a class if its whole token is longer, or is never closed.
            _ => side.until.is_some_and(|until| {
                !self.outranks_opener(best, len)
                    && token_len(self.tables, until, &self.source[self.start..], len)
                        .is_none_or(|whole| whole > best.len)
            }),
        }
    }

    /// Whether a token of this length would end in the middle of a word.
    fn splits_word(self, len: usize) -> bool {
        let around = self.source.as_bytes().get(self.start + len - 1..=self.start + len);
        around.is_some_and(|bytes| {
            bytes.iter().all(|&byte| byte == b'_' || byte.is_ascii_alphanumeric())
        })
    }

    /// Whether `best` beats a comment with an opener of this length, however long the comment is.
    fn outranks_opener(self, best: Winner, opener: usize) -> bool {
        let is_literal =
            |pattern: Pattern| self.tables.terminals[pattern.terminal.index()].is_literal();
        (best.spells_opener || best.pattern.is_some_and(is_literal))
            && best.len > opener
            && !self.splits_word(best.len)
    }

    /// The opener of a block comment that beats `best`: a line comment, or a class that is shorter.
    fn block_comment(self, best: Winner) -> Option<Winner> {
        let (tables, rest) = (self.tables, &self.source[self.start..]);
        let rival = match best.pattern.filter(|_| tables.lexicon.contested_openers)?.lexeme {
            Lexeme::Opener(_) => return None,
            Lexeme::Comment if best.until.is_none() => 0,
            _ => best.len,
        };
        let wins = |block: &Block| {
            let opener = tables.str(block.opener);
            begins(tables, rest.as_bytes(), opener)
                && !self.splits_word(opener.len())
                && !self.outranks_opener(best, opener.len())
                && comment_len(tables, block, rest).is_none_or(|len| len > rival)
        };
        let lexeme = Lexeme::Opener(tables.lexicon.blocks.iter().position(wins)? as u16);
        let pattern = Pattern { terminal: TerminalId::ILLEGAL, lexeme, change: None };
        Some(Winner { pattern: Some(pattern), ..best })
    }

    /// What the winner means, where it ends, and what it does to the modes.
    #[inline]
    pub(super) fn finish(self, winner: Winner) -> (Meaning, usize, Option<ModeChange>) {
        let Some(Pattern { terminal, lexeme, change }) = winner.pattern else {
            return self.unmatched();
        };
        let (tables, rest, mut len) = (self.tables, &self.source[self.start..], winner.len);
        let unclosed = |class, opener: usize| {
            let flaw = Flaw::NoCloser { class, opener_len: opener as u32 };
            (Meaning::Flawed(flaw), self.source.len(), None)
        };
        if let Some(until) = winner.until {
            let Some(whole) = token_len(tables, until, rest, len) else {
                return unclosed(terminal, len);
            };
            // The layout must see that the line ends.
            let is_laid_out = tables.indentation.is_some() && lexeme == Lexeme::Plain;
            let own = rest[len..whole].strip_suffix('\n').unwrap_or(&rest[len..whole]);
            len =
                if is_laid_out { len + own.strip_suffix('\r').unwrap_or(own).len() } else { whole };
        }
        let meaning = match lexeme {
            Lexeme::Plain if terminal == TerminalId::ILLEGAL => {
                Meaning::Flawed(Flaw::IllegalCharacter)
            }
            Lexeme::Plain | Lexeme::Word => Meaning::Token(terminal),
            Lexeme::Unmatched => return self.unmatched(),
            Lexeme::Skip => Meaning::Dropped { is_comment: false },
            Lexeme::Comment => Meaning::Dropped { is_comment: true },
            Lexeme::Opener(block) => {
                let block = &tables.lexicon.blocks[usize::from(block)];
                let Some(whole) = comment_len(tables, block, rest) else {
                    return unclosed(TerminalId::ILLEGAL, tables.str(block.opener).len());
                };
                len = whole;
                Meaning::Dropped { is_comment: true }
            }
        };
        (meaning, self.start + len, change)
    }

    fn unmatched(self) -> (Meaning, usize, Option<ModeChange>) {
        let rest = &self.source[self.start..];
        // Old DOS editors end a file with Ctrl-Z.
        let is_final_ctrl_z =
            rest.strip_prefix('\x1a').is_some_and(|after| after.trim_ascii_start().is_empty());
        if rest.is_empty() || is_final_ctrl_z && self.tables.lexicon.ends_at_ctrl_z {
            return (Meaning::Token(TerminalId::END), self.start, None);
        }
        let (flaw, len) = Flaw::diagnose(self.tables, self.mode, rest);
        (Meaning::Flawed(flaw), self.start + len, None)
    }
}

/// The longest hashed keyword at the front of `rest` that is at least as long as the best match.
/// This finds the keywords that no class matches.
fn loose_keyword(tables: &Tables, rest: &str, matched: usize) -> Option<Winner> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let longest = rest
        .bytes()
        .take(tables.lexicon.longest_loose_keyword as usize)
        .take_while(is_in_word)
        .count();
    (matched.max(1)..=longest).rev().find_map(|len| {
        let terminal = tables.keyword(rest.as_bytes(), len)?;
        Some(Winner::new(Some(Pattern { terminal, lexeme: Lexeme::Plain, change: None }), len))
    })
}
