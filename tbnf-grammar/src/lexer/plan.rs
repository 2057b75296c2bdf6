//! The lexer as the later stages see it.

use tbnf_tables::{ModeId, ModeRule, Pattern, PatternId, TerminalId};

use super::delimited::Delimiters;
use super::dfa::{Dfa, DfaState};
use super::pattern::Context;
use crate::limits;
use crate::notation::syntax::Comment;
use crate::resolve::Grammar;
use crate::support::SortedMap;

/// An optimised build of the code for 1,300 states takes minutes, and their table is a tenth slower.
const MOST_STATES_AS_CODE: usize = 1000;

/// One pattern of a mode's automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// In the syntax of the regex crate.
    pub regex: String,
    /// Identifies what a match means: its terminal, and what the lexer does with it.
    pub pattern: PatternId,
}

/// The automaton of one lexer mode.
#[derive(Debug)]
pub(crate) struct Mode {
    pub(crate) name: String,
    /// The earlier wins a tie.
    pub(crate) rules: Vec<Rule>,
    /// What a match of each rule means.
    pub(super) meanings: Vec<Pattern>,
    pub(crate) dfa: Dfa,
    /// The meaning of `<unicode_identifier>`, if the mode has that.
    pub(crate) unicode_word: Option<Pattern>,
}

impl Mode {
    /// Whether logos makes code of its automaton. rustc would take too long over a larger one, which is
    /// walked as a table.
    pub(crate) fn is_code(&self) -> bool {
        self.dfa.states().len() <= MOST_STATES_AS_CODE
    }

    /// Whether a token that is ignored changes the mode.
    #[cfg(feature = "tools")]
    pub(crate) fn has_dropped_change(&self) -> bool {
        self.meanings
            .iter()
            .any(|meaning| meaning.terminal == TerminalId::ILLEGAL && meaning.change.is_some())
    }

    pub(crate) fn meaning_at(&self, state: DfaState) -> Option<Pattern> {
        self.dfa.winner_at(state).map(|rule| self.meanings[rule])
    }
}

/// A [`tbnf_tables::Delimited`] whose texts are not packed yet.
#[derive(Debug)]
pub(crate) struct Delimited {
    pub(crate) delimiters: Delimiters,
    pub(crate) terminal: TerminalId,
    pub(crate) mode: ModeId,
}

/// A [`tbnf_tables::SidePattern`] that is not packed yet.
#[derive(Debug)]
pub(crate) struct Side {
    pub(crate) meaning: Pattern,
    pub(crate) mode: ModeId,
    pub(crate) dfa: Dfa,
    pub(crate) is_soft: bool,
    pub(crate) is_unicode: bool,
    pub(crate) comment_opener: u16,
    pub(crate) context: Context,
}

#[derive(Debug, Default)]
pub(crate) struct Lexer {
    /// Empty under `%external`.
    pub(crate) modes: Vec<Mode>,
    /// Sorted by mode and terminal.
    pub(crate) mode_rules: Vec<ModeRule>,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) sides: Vec<Side>,
    /// The keywords in the hash table, each with the class that matches it, if one does.
    pub(crate) keywords: SortedMap<TerminalId, Option<TerminalId>>,
    /// For each soft literal that a class matches too, that class.
    pub(crate) soft_hosts: SortedMap<TerminalId, TerminalId>,
    pub(crate) blocks: Vec<Comment>,
    /// Some other pattern can match a longer text that begins with a block comment's opener.
    pub(crate) has_contested_openers: bool,
    pub(crate) delimited: Vec<Delimited>,
    pub(crate) ignore_case: bool,
    pub(crate) ends_at_ctrl_z: bool,
}

impl Lexer {
    /// The automata of the side patterns, and then those that find the groups in their openers.
    pub(crate) fn side_automata(&self) -> impl Iterator<Item = &Dfa> {
        let groups =
            self.sides.iter().filter_map(|side| side.context.until.as_ref()?.group.as_ref());
        self.sides.iter().map(|side| &side.dfa).chain(groups.flatten())
    }

    /// The states of all automata share one table.
    pub(super) fn has_room_for(&self, dfa: &Dfa) -> bool {
        let all = self.modes.iter().map(|mode| &mode.dfa).chain(self.side_automata()).chain([dfa]);
        all.map(|dfa| dfa.states().len()).sum::<usize>() <= limits::LEXER_STATES
    }

    /// Whether some text is read as `terminal`.
    pub(crate) fn reads(&self, terminal: TerminalId) -> bool {
        let of_modes = self.modes.iter().flat_map(|mode| &mode.meanings);
        let mut meanings = of_modes.chain(self.sides.iter().map(|side| &side.meaning));
        self.keywords.get(&terminal).is_some()
            || meanings.any(|meaning| meaning.terminal == terminal)
    }

    /// The soft keywords, each with the class that it can also be read as.
    pub(crate) fn soft_keywords(
        &self,
        grammar: &Grammar,
    ) -> impl Iterator<Item = (TerminalId, TerminalId)> {
        let soft = grammar.own_terminals().filter(|(_, terminal)| terminal.soft.is_some());
        soft.filter_map(|(keyword, _)| Some((keyword, self.host(keyword)?)))
    }

    /// The block comment openers that the runtime must test for itself, because the automaton may
    /// have matched a longer token that begins with one.
    pub(crate) fn contested_openers(&self) -> impl Iterator<Item = &str> {
        self.blocks.iter().filter(|_| self.has_contested_openers).map(|block| &*block.opener.text)
    }

    /// The class that also matches a literal's text. It is known only for hashed and soft keywords.
    pub(crate) fn host(&self, literal: TerminalId) -> Option<TerminalId> {
        self.keywords.get(&literal).copied().flatten().or(self.soft_hosts.get(&literal).copied())
    }
}
