//! Terminals, and what the lexer does after its automaton has matched a pattern.

use crate::ids::{ActionId, Array, ModeId, TerminalId, Text};
use crate::keywords::Keywords;
use crate::scanner::{BlockTables, WalkTables};

/// What the driver and the error messages know of a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal {
    /// How messages name it.
    pub name: Text,
    /// A literal's text; empty for the others.
    pub spelling: Text,
    /// The class that would match this keyword, or that this semantic terminal is made from.
    pub host: Option<TerminalId>,
    /// A soft keyword: read it as its host class wherever the keyword is not valid.
    pub soft: bool,
    /// Intern its text and apply reclassification.
    pub lookup: bool,
    /// The user's token action.
    pub action: Option<ActionId>,
}

impl Terminal {
    /// Whether it is a literal or a keyword.
    pub fn is_literal(self) -> bool {
        self.spelling.0 != self.spelling.1
    }

    /// For a soft keyword, the class that it is read as where the keyword is not valid.
    pub fn soft_host(self) -> Option<TerminalId> {
        self.host.filter(|_| self.soft)
    }
}

/// The lexer's tables. The automaton itself is generated code, or built at run time by the `tbnf`
/// command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexicon {
    /// The meaning of each pattern that does more than yield its terminal.
    pub patterns: Array<Pattern>,
    /// The keywords that stay out of the automaton.
    pub keywords: Keywords,
    /// By mode, its name.
    pub mode_names: Array<Text>,
    /// Every change of mode, sorted by mode and terminal.
    pub mode_rules: Array<ModeRule>,
    /// For the block scanner.
    pub block_tables: BlockTables,
    /// For tokens that the runtime matches itself.
    pub walk_tables: WalkTables,
    /// The length of the longest *loose* keyword: one that is in the hash table although no class
    /// matches it. 0 if there is none.
    pub longest_loose_keyword: u32,
    /// The kinds of block comment.
    pub blocks: Array<Block>,
    /// Some other pattern can match a longer text that begins with a block comment's opener.
    pub contested_openers: bool,
    /// Patterns with an opener and a closer, to explain a token that fails to close.
    pub delimited: Array<Delimited>,
    /// For each mode, the pattern that applies when a [`unicode_word`] is longer than the
    /// automaton's match.
    pub unicode_words: Array<Option<Pattern>>,
    /// Keywords and interned words compare without regard to ASCII case.
    pub ignore_case: bool,
    /// A final Ctrl-Z is skipped. Set unless the grammar has a `%skip`, which then says exactly
    /// what is skipped.
    pub ends_at_ctrl_z: bool,
    /// Some terminal has [`Terminal::lookup`].
    pub has_lookup: bool,
    /// Some terminal has [`Terminal::action`].
    pub has_token_actions: bool,
}

/// One pattern of the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The terminal it yields, unless `lexeme` finds otherwise.
    pub terminal: TerminalId,
    /// What remains to be done.
    pub lexeme: Lexeme,
    /// What the match does to the mode, also if it is dropped.
    pub change: Option<ModeChange>,
}

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Enter a mode.
    Push(ModeId),
    /// Return to the previous mode.
    Pop,
    /// Replace the current mode.
    Switch(ModeId),
}

/// In `mode`, `terminal` makes this `change`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModeRule {
    /// The mode that reads the terminal.
    pub mode: ModeId,
    /// The terminal.
    pub terminal: TerminalId,
    /// The change.
    pub change: ModeChange,
}

impl Lexicon {
    /// Whether `terminal` makes a change in some mode.
    #[inline(always)]
    pub fn changes_mode(&self, terminal: TerminalId) -> bool {
        self.mode_rules.iter().any(|rule| rule.terminal == terminal)
    }

    /// What a token of `terminal` does to the modes if it stands in `mode`.
    pub fn mode_change(&self, mode: ModeId, terminal: TerminalId) -> Option<ModeChange> {
        let key = |rule: &ModeRule| (rule.mode.0, rule.terminal);
        let index = self.mode_rules.binary_search_by_key(&(mode.0, terminal), key).ok()?;
        Some(self.mode_rules[index].change)
    }
}

/// What remains to be done with a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    /// Nothing.
    Plain,
    /// Look it up among the keywords.
    Word,
    /// Drop it.
    Skip,
    /// Drop it, but record it if the parser keeps comments.
    Comment,
    /// It opens the block comment with this index in [`Lexicon::blocks`].
    Opener(u16),
    /// It is the opener of a [`Delimited`] pattern that does not match here.
    Unmatched,
}

/// A kind of block comment. The automaton matches only its opener.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// What opens it.
    pub opener: Text,
    /// What closes it.
    pub closer: Text,
    /// Whether comments of this kind nest.
    pub nested: bool,
}

/// A pattern whose matches begin with an opener and end with a closer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimited {
    /// What opens it.
    pub opener: Text,
    /// What closes it.
    pub closer: Text,
    /// Its class, or [`TerminalId::ILLEGAL`] if it is skipped.
    pub terminal: TerminalId,
    /// Its name in messages, if that differs from the name of its class.
    pub noun: Option<Text>,
    /// The mode that reads it.
    pub mode: ModeId,
    /// Whether its tokens can span lines.
    pub multiline: bool,
    /// Whether a backslash keeps a closer from closing.
    pub has_escapes: bool,
}

/// The length of the Unicode identifier (UAX #31, with `_`) at the front of `text`.
pub fn unicode_word(text: &str) -> Option<usize> {
    text.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        .then(|| text.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(text.len()))
}
