//! One match at a time, in any text, for the formatter to ask how something would be read.

use tbnf_tables::{BlockTables, ModeChange, ModeId, Syntax, Tables, TerminalId};

use super::lexer::longest;
use super::meaning::{Contest, Meaning};
use super::walk::Walker;

/// What the lexer reads at one offset.
#[derive(Clone, Copy, Debug)]
pub struct SingleMatch {
    /// The offset after it.
    pub end: usize,
    /// Its terminal, unless it is skipped.
    pub terminal: Option<TerminalId>,
    /// `%comment` has matched it.
    pub is_comment: bool,
    /// What it does to the modes.
    pub change: Option<ModeChange>,
}

/// Whether the main mode reads `word` as one token if the byte `next` follows it, by the block scanner's
/// tables alone. If they do not tell, this is false.
#[inline]
pub fn stands_alone(tables: &Tables, word: &[u8], next: u8) -> bool {
    let BlockTables { words, terminals, follow_sets, followers, flags, .. } =
        &tables.lexicon.block_tables;
    let first = usize::from(word[0]);
    let is_piece = match word[0] {
        b'0'..=b'9' => word.iter().all(u8::is_ascii_digit) && !words.contains(next),
        byte if words.contains(byte) => {
            word.iter().all(|&byte| words.contains(byte)) && !words.contains(next)
        }
        _ => word.len() == 1,
    };
    is_piece
        && flags[first] == 0
        && terminals.at(first) != TerminalId::ILLEGAL.0.into()
        && follow_sets.at(first) & followers.at(next.into()) == 0
}

/// Reads at the offset `start` in `mode`. Of the soft patterns, only that of `soft` takes part.
pub fn match_once(
    syntax: &dyn Syntax,
    mode: ModeId,
    (source, start): (&str, usize),
    soft: Option<TerminalId>,
) -> SingleMatch {
    let (tables, walker) = (syntax.tables(), &mut Walker::default());
    let found = longest(syntax, walker, mode, source.as_bytes(), start);
    let contest = Contest { tables, source, start, mode, has_rivals: true };
    let (meaning, end, change) = contest.finish(contest.winner(walker, found, soft.as_slice()));
    let (terminal, is_comment) = match meaning {
        Meaning::Token(terminal) => (Some(terminal), false),
        Meaning::Flawed(_) => (Some(TerminalId::ILLEGAL), false),
        Meaning::Dropped { is_comment } => (None, is_comment),
    };
    SingleMatch { end, terminal, is_comment, change }
}
