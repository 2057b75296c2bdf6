//! Where the lexer is, and what it finds there.

use tbnf_tables::{ModeChange, ModeId, TerminalId};

use super::flaw::Flaw;
use crate::shared_stacks::{SharedStacks, StackId};
use crate::span::RawToken;

/// A stack of modes. The empty one stands for the main mode.
pub(crate) type Modes = StackId<ModeId>;

/// All that the next token depends on, besides the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    /// An offset in the text. With an external lexer, the index of a token.
    pub(crate) at: u32,
    pub(crate) modes: Modes,
    /// The answer to a [`Choice`] at `at`: a soft terminal, or [`TerminalId::ILLEGAL`] for none.
    pub(crate) soft: Option<TerminalId>,
}

impl Position {
    #[inline(always)]
    pub(crate) fn new(at: u32, modes: Modes) -> Self {
        Position { at, modes, soft: None }
    }
}

/// What comes after a position, once blanks and comments are passed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lexed {
    Token(Found),
    Choice(Choice),
}

/// A token, with the modes on both sides of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) token: RawToken,
    pub(crate) modes: Modes,
    pub(crate) after: Position,
    /// Why the token is illegal.
    pub(crate) flaw: Option<Flaw>,
}

/// A place at which a soft pattern may begin. What is read there depends on the parser.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) at: u32,
    pub(crate) modes: Modes,
    pub(crate) mode: ModeId,
    /// What is read if no soft terminal is, or `None` if that is skipped.
    pub(crate) fallback: Option<TerminalId>,
    /// The fallback is a comment.
    pub(super) is_comment: bool,
}

impl Choice {
    pub(crate) fn answered(self, soft: Option<TerminalId>) -> Position {
        Position { at: self.at, modes: self.modes, soft: soft.or(Some(TerminalId::ILLEGAL)) }
    }
}

/// `modes` after a change. An unmatched closer stays in the main mode, and the parser reports it.
#[inline(always)]
pub(crate) fn changed(
    stacks: &mut SharedStacks<ModeId>,
    modes: Modes,
    change: Option<ModeChange>,
) -> Modes {
    match change {
        None => modes,
        Some(ModeChange::Push(mode)) => stacks.push(modes, mode),
        Some(ModeChange::Pop) => stacks.pop(modes),
        Some(ModeChange::Switch(mode)) => stacks.replace_top(modes, mode),
    }
}
