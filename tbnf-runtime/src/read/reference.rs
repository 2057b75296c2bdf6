//! Whole texts as tokens, with and without the short cuts, so that tests can compare the two.

use alloc::vec::Vec;

use tbnf_tables::{Syntax, TerminalId};

use crate::lex::{BATCH, Batch, Lexed, Lexer, Position};
use crate::span::{RawToken, Span, text_start};

/// The tokens and comments of a text.
#[derive(Debug, PartialEq, Eq)]
pub struct Tokenized {
    /// The tokens, including illegal ones and the end of the input.
    pub tokens: Vec<RawToken>,
    /// What `%comment` matched.
    pub comments: Vec<Span>,
}

/// Reads `source` as the lexer alone does: with no action, no soft pattern and no layout.
pub fn tokenize(syntax: &impl Syntax, source: &str) -> Tokenized {
    let mut batch = Batch::default();
    read_all(source, |lexer, from, tokens| {
        lexer.fill(syntax, source, from, BATCH, &mut batch);
        tokens.extend(batch.tokens.as_slice());
        match batch.stop {
            Some(Lexed::Token(found)) => {
                tokens.push(found.token);
                found.after
            }
            Some(Lexed::Choice(choice)) => choice.answered(None),
            None => Position::new(batch.reach(), batch.modes_at(batch.reach())),
        }
    })
}

/// Reads `source` with the general lexer alone. [`tokenize`] must return the same result.
pub fn tokenize_plainly(syntax: &impl Syntax, source: &str) -> Tokenized {
    read_all(source, |lexer, from, tokens| {
        let found = lexer.read_plainly(syntax, source, from);
        tokens.push(found.token);
        found.after
    })
}

/// `read` adds some tokens, and returns the position after them.
fn read_all(
    source: &str,
    mut read: impl FnMut(&mut Lexer, Position, &mut Vec<RawToken>) -> Position,
) -> Tokenized {
    let (mut lexer, mut tokens) = (Lexer::default(), Vec::<RawToken>::new());
    let mut position = Position { at: text_start(source) as u32, ..Position::default() };
    lexer.keeps_comments = true;
    while tokens.last().is_none_or(|last| last.terminal != TerminalId::END) {
        position = read(&mut lexer, position, &mut tokens);
    }
    Tokenized { tokens, comments: lexer.comments }
}
