//! Tells whether text that is yet to come could change what the lexer reads.

use tbnf_tables::{
    Follower, ModeId, SidePattern, Syntax, Tables, TerminalId, WalkStateId, WalkTables,
    unicode_word,
};

use super::closer::begins;
use super::side;

/// A walk over the automaton's tables that has come to the end of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walked {
    state: WalkStateId,
    at: usize,
}

impl Walked {
    fn from(tables: &WalkTables, automaton: ModeId, text: &[u8], start: usize) -> Option<Self> {
        Walked { state: tables.first_state(automaton, text[start])?, at: start + 1 }
            .on(tables, text)
    }

    /// The same walk in a `text` that has grown, unless it stops before the end.
    pub(crate) fn on(self, tables: &WalkTables, text: &[u8]) -> Option<Self> {
        let step = |state, byte| tables.next_state(state, Some(byte));
        Some(Walked { state: text[self.at..].iter().try_fold(self.state, step)?, at: text.len() })
    }

    pub(crate) fn reads_on(self, tables: &WalkTables) -> bool {
        !tables.states[usize::from(self.state.0)].is_last
    }
}

/// The lexer needs more text. If a long token is the reason, that comes with its walk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfinished(pub(crate) Option<Walked>);

/// How far past a match the lexer can look without a walk that tells of it.
pub(crate) fn reach_past_match(tables: &Tables) -> usize {
    let openers = tables.lexicon.blocks.iter().map(|block| tables.str(block.opener).len());
    openers.fold(tables.lexicon.longest_loose_keyword as usize, usize::max)
        + WalkTables::LONGEST_MISS
        + char::MAX.len_utf8()
}

/// The patterns of a mode at one offset, where a match up to `end` has won.
pub(super) struct Rivals<'a> {
    pub(super) syntax: &'a dyn Syntax,
    pub(super) source: &'a str,
    pub(super) mode: ModeId,
    pub(super) start: usize,
    pub(super) end: usize,
    /// False if the walk of the mode's automaton is known to stop earlier.
    pub(super) is_walked_to_end: bool,
}

impl Rivals<'_> {
    /// Fails if one of them has looked at the end of the text. Soft ones count if they are `allowed`.
    pub(super) fn check(&self, allowed: &[TerminalId]) -> Result<(), Unfinished> {
        let &Rivals { syntax, source, mode, start, end, is_walked_to_end } = self;
        let (tables, rest) = (syntax.tables(), &source[start..]);
        let (lexicon, walks) = (&tables.lexicon, &tables.lexicon.walk_tables);
        let first = *rest.as_bytes().first().ok_or(Unfinished(None))?;
        let walk = || Walked::from(walks, mode, source.as_bytes(), start);
        let walked = is_walked_to_end.then(walk).flatten();
        if walked.is_some_and(|walked| walked.reads_on(walks)) {
            return Err(Unfinished(walked));
        }
        let is_in_word =
            |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        let is_like_opener = |opener: &str| {
            begins(tables, opener.as_bytes(), rest)
                || end == source.len() && begins(tables, rest.as_bytes(), opener)
        };
        // The first two bytes say whether there is a choice.
        let mut sides = tables.side_patterns.iter().filter(|side| {
            side.mode == mode
                && (!side.is_soft || rest.len() == 1 || allowed.contains(&side.pattern.terminal))
        });
        let is_unfinished = walks.first_state(mode, first).is_none()
            && syntax.reads_on(mode, rest.as_bytes())
            || matches!(lexicon.unicode_words.get(mode.index()), Some(Some(_)))
                && unicode_word(rest) == Some(rest.len())
            || rest.len() <= lexicon.longest_loose_keyword as usize && rest.bytes().all(is_in_word)
            || lexicon.blocks.iter().any(|block| is_like_opener(tables.str(block.opener)))
            || sides.any(|side| self.is_unfinished(side));
        if is_unfinished { Err(Unfinished(None)) } else { Ok(()) }
    }

    fn is_unfinished(&self, side: &SidePattern) -> bool {
        let (walks, bytes) = (&self.syntax.tables().lexicon.walk_tables, self.source.as_bytes());
        if side.is_anchored && !side::is_line_start(bytes, self.start) {
            return false;
        } else if side.is_unicode {
            return unicode_word(&self.source[self.start..]) == Some(bytes.len() - self.start);
        }
        let looks_after = side.follower != Follower::Anything || side.comment_opener > 0;
        let may_begin = walks.first_state(side.automaton, bytes[self.start]).is_some();
        // The end of the text counts as the line end of a closer.
        side.until.is_some() && may_begin && self.end == bytes.len()
            || Walked::from(walks, side.automaton, bytes, self.start)
                .is_some_and(|walked| looks_after || walked.reads_on(walks))
    }
}
