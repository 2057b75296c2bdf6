//! Tokens read ahead, from our lexer or the user's, for the careful loop and for recovery.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::ops::Range;

use super::{Flaw, LexerState, RawToken, Span};
use crate::drive::{Halt, Hooks};
use crate::tables::{Syntax, TerminalId};

/// Tokens from the user's own lexer.
pub(crate) type External<'a> = Box<dyn Iterator<Item = (TerminalId, Range<usize>)> + 'a>;

pub(crate) struct TokenQueue<'a> {
    syntax: &'a dyn Syntax,
    source: &'a str,
    external: Option<External<'a>>,
    /// Where the last token read ends.
    at: u32,
    ahead: VecDeque<RawToken>,
    /// Stretches that were no token. Recovery reads past them; otherwise the first ends the queue.
    pub(crate) flaws: VecDeque<(Flaw, Span)>,
    reads_past_flaws: bool,
}

impl<'a> TokenQueue<'a> {
    pub(crate) fn new(
        syntax: &'a dyn Syntax,
        source: &'a str,
        external: Option<External<'a>>,
        reads_past_flaws: bool,
    ) -> Self {
        let at = match external {
            Some(_) => 0,
            None => (source.len() - super::without_byte_order_mark(source).len()) as u32,
        };
        let (ahead, flaws) = Default::default();
        TokenQueue { syntax, source, external, at, ahead, flaws, reads_past_flaws }
    }

    /// The token `index` places ahead. Past the end, it is the end again.
    pub(crate) fn peek(
        &mut self,
        index: usize,
        lexer: &mut LexerState,
        hooks: &mut impl Hooks,
    ) -> Result<RawToken, Halt> {
        while self.ahead.len() <= index {
            if let Some(&end) = self.ahead.back().filter(|last| last.terminal == TerminalId::END) {
                return Ok(end);
            }
            let mut token = self.read(lexer);
            if token.terminal == TerminalId::ILLEGAL {
                let flaw = core::mem::take(&mut lexer.flaw);
                self.note_flaw(flaw, token.span);
                self.at = token.span.end;
                match flaw.stand_in() {
                    _ if !self.reads_past_flaws => {}
                    Some(terminal) => token.terminal = terminal,
                    None => continue,
                }
            } else {
                let keep = hooks.scanned(self.syntax.tables(), self.source, &mut token)?;
                self.at = token.span.end;
                if !keep {
                    continue;
                }
            }
            self.ahead.push_back(token);
        }
        Ok(self.ahead[index])
    }

    /// Drops the first token, which has been peeked.
    pub(crate) fn advance(&mut self) {
        self.ahead.pop_front();
    }

    fn read(&mut self, lexer: &mut LexerState) -> RawToken {
        let (source, at) = (self.source, self.at as usize);
        let Some(external) = &mut self.external else { return lexer.next(self.syntax, source, at) };
        let (terminal, range) =
            external.next().unwrap_or((TerminalId::END, source.len()..source.len()));
        if range.start < at || source.get(range.clone()).is_none() {
            lexer.flaw = Flaw::BadSpan;
            return RawToken { terminal: TerminalId::ILLEGAL, span: Span::new(at, at) };
        }
        RawToken { terminal, span: Span::new(range.start, range.end) }
    }

    /// A run of illegal characters is one mistake.
    fn note_flaw(&mut self, flaw: Flaw, span: Span) {
        match self.flaws.back_mut() {
            Some((last, run))
                if *last == flaw && flaw.stand_in().is_none() && run.end == span.start =>
            {
                run.end = span.end;
            }
            _ => self.flaws.push_back((flaw, span)),
        }
    }
}
