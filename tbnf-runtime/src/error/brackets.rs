//! Finds the bracket that an error leaves open.

use alloc::vec::Vec;

use tbnf_tables::{Guide, TerminalId};

use super::scene::Scene;
use crate::rules::Expectation;
use crate::span::{RawToken, Span};
use crate::stack::Frame;

/// How far down the stack to look for an open bracket.
const BRACKET_DEPTH: usize = 64;
const LONGEST_BRACKET: usize = 16;

impl Scene<'_> {
    /// The innermost open bracket, if it may explain the error: the input ends here, or the bracket's
    /// closer could come next, and the token found is another closer or `lacks_closer`.
    pub(super) fn open_bracket(
        &self,
        found: RawToken,
        expectation: &Expectation,
        lacks_closer: bool,
    ) -> Option<Span> {
        let (guide, mut open) = (&self.tables.guide, Vec::<RawToken>::new());
        for frame in &self.frames[self.frames.len().saturating_sub(BRACKET_DEPTH)..] {
            let Some(terminal) = self.sole_token(frame) else { continue };
            if open.pop_if(|opener| guide.closes(opener.terminal, terminal)).is_none()
                && guide.is(terminal, Guide::OPENER)
            {
                open.push(RawToken { terminal, span: frame.span });
            }
        }
        let opener = open.pop().filter(|opener| !opener.span.is_empty())?;
        let is_awaited = expectation.terminals.iter().any(|&id| guide.closes(opener.terminal, id));
        let is_relevant = found.terminal == TerminalId::END
            || is_awaited && (lacks_closer || guide.is(found.terminal, Guide::CLOSER));
        is_relevant.then_some(opener.span)
    }

    /// The terminal of a frame that is one token, perhaps as a rule.
    pub(super) fn sole_token(&self, frame: &Frame) -> Option<TerminalId> {
        let text =
            Some(&self.source[frame.span.range()]).filter(|text| text.len() <= LONGEST_BRACKET);
        Some(frame.terminal())
            .filter(|&terminal| terminal != TerminalId::END)
            .or_else(|| self.tables.literal(text?))
    }
}
