//! Tokens from the user's own lexer.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::String;
use core::ops::Range;

use tbnf_tables::TerminalId;

use crate::lex::{Flaw, Found, Modes, Position, TokenBuffer};
use crate::span::{RawToken, Span};

pub(crate) type External<'a> = Box<dyn ExternalLexer + 'a>;

pub(crate) trait ExternalLexer {
    fn next(&mut self) -> Option<(TerminalId, Range<usize>)>;

    /// What it has to say of the illegal token that it has just returned.
    fn take_message(&mut self) -> Option<String> {
        None
    }
}

/// An external lexer, and what it has given so far. It is asked for a token only when that is needed,
/// since it may report errors of its own or be steered by actions.
pub(super) struct Given<'a> {
    lexer: External<'a>,
    /// The index of the first token in the buffer.
    pub(super) first: u32,
    /// Where its last token ends.
    end: usize,
    /// The illegal tokens, by index.
    flaws: VecDeque<(u32, Flaw, Option<String>)>,
}

impl<'a> Given<'a> {
    pub(super) fn new(lexer: External<'a>) -> Self {
        Given { lexer, first: 0, end: 0, flaws: VecDeque::new() }
    }

    /// Asks for the token with this index, and checks its span.
    #[inline(always)]
    pub(super) fn pull(&mut self, text: &str, index: u32) -> RawToken {
        let (terminal, range) =
            self.lexer.next().unwrap_or((TerminalId::END, text.len()..text.len()));
        if range.start < self.end || text.get(range.clone()).is_none() {
            self.note(index, Flaw::BadSpan);
            return RawToken { terminal: TerminalId::ILLEGAL, span: Span::empty(self.end as u32) };
        } else if terminal == TerminalId::ILLEGAL {
            self.note(index, Flaw::IllegalCharacter);
        }
        self.end = range.end;
        RawToken { terminal, span: Span::new(range.start, range.end) }
    }

    #[cold]
    fn note(&mut self, index: u32, flaw: Flaw) {
        while self.flaws.pop_front_if(|known| known.0 < self.first).is_some() {}
        let message = self.lexer.take_message();
        let is_reported = message.is_some() && flaw == Flaw::IllegalCharacter;
        self.flaws.push_back((index, if is_reported { Flaw::Reported } else { flaw }, message));
    }

    fn flaw(&self, index: u32) -> Option<&(u32, Flaw, Option<String>)> {
        self.flaws.get(self.flaws.binary_search_by_key(&index, |known| known.0).ok()?)
    }

    pub(super) fn message(&self, index: u32) -> Option<String> {
        self.flaw(index)?.2.clone()
    }

    /// The token with this index. It is at most the first that is not in `buffer`, and is then
    /// added if `may_pull` is set.
    pub(super) fn get(
        &mut self,
        text: &str,
        buffer: &mut TokenBuffer,
        index: u32,
        may_pull: bool,
    ) -> Option<Found> {
        let offset = (index - self.first) as usize;
        if offset == buffer.len() && may_pull {
            buffer.push(self.pull(text, index));
        }
        let (token, modes) = (*buffer.as_slice().get(offset)?, Modes::default());
        let after = Position::new(index + u32::from(token.terminal != TerminalId::END), modes);
        Some(Found { token, modes, after, flaw: self.flaw(index).map(|known| known.1) })
    }

    /// Frees the tokens before `index`, once they are half of the buffer.
    pub(super) fn forget_before(&mut self, buffer: &mut TokenBuffer, index: u32) {
        let passed = (index - self.first) as usize;
        if 2 * passed >= buffer.len() {
            buffer.remove_first(passed);
            self.first = index;
        }
    }
}
