//! Recognises patterns that run from an opener to a closer, so that one which fails to close is
//! one error at its start. Otherwise each opener inside it would be read to the end again.

use regex_syntax::hir::literal::{ExtractKind, Extractor};
use regex_syntax::hir::{Hir, HirKind};
use tbnf_tables::{ModeId, TerminalId};

use super::Dfa;

/// A [`tbnf_tables::Delimited`] whose texts are not packed yet.
#[derive(Debug)]
pub(crate) struct Delimited {
    pub(crate) opener: String,
    pub(crate) closer: String,
    pub(crate) terminal: TerminalId,
    pub(crate) mode: ModeId,
    pub(crate) multiline: bool,
}

impl Delimited {
    pub(super) fn of(hir: &Hir, terminal: TerminalId, mode: ModeId, dfa: &Dfa) -> Option<Self> {
        let starts = Extractor::new().extract(hir);
        let ends = Extractor::new().kind(ExtractKind::Suffix).extract(hir);
        let mut opener = signs(starts.longest_common_prefix()?.iter());
        let mut closer: String =
            signs(ends.longest_common_suffix()?.iter().rev()).chars().rev().collect();
        let (first, last) = (opener.chars().next()?, closer.chars().last()?);
        let is_quoted =
            first == last && "\"'`".contains(first) && hir.properties().minimum_len() > Some(1);
        // Triple quotes stay whole; other signs beside a quote belong to the text.
        if is_quoted && (opener != closer || opener.len() < 3) {
            (opener, closer) = (first.into(), last.into());
        }
        let can_hold = |text: &str| dfa.can_begin_with(format!("{opener}{text}").as_bytes());
        let (is_open_ended, multiline) = (can_hold(&format!(" a {opener}")), can_hold("\n"));
        (is_quoted || is_open_ended).then_some(Delimited {
            opener,
            closer,
            terminal,
            mode,
            multiline,
        })
    }
}

/// The alternatives of a pattern, each of which may have delimiters of its own.
pub(super) fn branches(hir: &Hir) -> &[Hir] {
    match hir.kind() {
        HirKind::Alternation(branches) => branches,
        _ => std::slice::from_ref(hir),
    }
}

fn signs<'a>(bytes: impl Iterator<Item = &'a u8>) -> String {
    bytes.take_while(|byte| byte.is_ascii_punctuation()).map(|&byte| char::from(byte)).collect()
}
