//! What makes a token depend on its surroundings: on the text after it, on the layout of the lines,
//! or on what the parser can take.

use crate::ids::{Array, ModeId, Run, TerminalId};
use crate::lexicon::Pattern;
use crate::until::Until;

/// A pattern with an automaton of its own, because it does not always take part in the longest match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SidePattern {
    /// What a match means.
    pub pattern: Pattern,
    /// The mode that reads it.
    pub mode: ModeId,
    /// Its automaton in the walk tables, where these come after those of the modes.
    pub automaton: ModeId,
    /// It is read only where the parser can take it.
    pub is_soft: bool,
    /// It is `<unicode_identifier>`, of which the automaton has only the ASCII part.
    pub is_unicode: bool,
    /// It matches only in the first column.
    pub is_anchored: bool,
    /// The length of a comment's opener that its matches can begin with, or 0. A longer match beats
    /// the comment.
    pub comment_opener: u16,
    /// What must come after a match.
    pub follower: Follower,
    /// A match is only the opener of a token, which runs to this closer.
    pub until: Option<Until>,
}

/// The end of a pattern. A `Run` is in [`Tables::numbers`](crate::Tables::numbers), and has the
/// sorted bounds of some ranges of characters: the first in each, and the first after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follower {
    /// No condition.
    Anything,
    /// `(?=…)`
    OneOf(Run),
    /// `(?!…)`
    NoneOf(Run),
    /// `\b`
    WordBoundary,
}

/// `%indent`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indentation {
    /// `<newline>`. The automaton reads every line break as this.
    pub newline: TerminalId,
    /// `<indent>`
    pub indent: TerminalId,
    /// `<dedent>`
    pub dedent: TerminalId,
    /// Some rule has `<newline>`.
    pub keeps_newlines: bool,
    /// Some rule has `<indent>` or `<dedent>`.
    pub keeps_blocks: bool,
    /// By terminal: 1 for an opening bracket after `except`, -1 for a closing one,
    /// [`Indentation::MADE`] for the three above, and else 0.
    pub nesting: Array<i8>,
}

impl Indentation {
    /// In [`Indentation::nesting`], a terminal that comes from the layout.
    pub const MADE: i8 = i8::MIN;

    /// Whether `terminal` is one of the three that come from the layout.
    pub fn makes(&self, terminal: TerminalId) -> bool {
        [self.newline, self.indent, self.dedent].contains(&terminal)
    }
}

/// `%insert`, or a built-in class that matches no text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// What is inserted.
    pub terminal: TerminalId,
    /// By the next token's terminal, the bits below: where that token must be. Unless the rule has
    /// `after`, none is set if the token could not follow the insertion anyway.
    pub before: Array<u8>,
    /// If the terminal only stands for the absence of a line break or of a space, the bits for that.
    /// There is then nothing for a user to type.
    pub stands_for: u8,
    /// It is inserted wherever it can be, and not only where the next token needs it.
    pub is_eager: bool,
}

impl Insertion {
    /// The token is the first on its line.
    pub const NEW_LINE: u8 = 1;
    /// It is not.
    pub const SAME_LINE: u8 = 2;
    /// It begins where the token before it ends.
    pub const ADJACENT: u8 = 4;
}
