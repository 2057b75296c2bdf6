//! What the user's code and `lookup()` do to single tokens.

use alloc::collections::VecDeque;

use tbnf_tables::{ActionId, Tables, TerminalId};

use crate::span::{RawToken, Span};
use crate::symbols::Symbols;

/// A user's action failed, and whoever called it keeps its error. Or a stream needs more text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interrupted;

/// Calls the user's code for a token. The default has none.
pub(crate) trait TokenActions {
    fn scanned(&mut self, _: ActionId, token: RawToken) -> Result<Scanned, Interrupted> {
        Ok(Scanned { token, is_kept: true })
    }

    /// Whether [`TokenActions::scanned`] calls the user's code.
    fn scans(&self) -> bool {
        false
    }

    /// The user's terminal for the text of a `lookup()` token.
    #[inline(always)]
    fn classify(&mut self, _: Span) -> Option<TerminalId> {
        None
    }
}

/// A token as its action left it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scanned {
    pub(crate) token: RawToken,
    pub(crate) is_kept: bool,
}

/// The results of the actions ahead of the real parse, so that each runs once however often its
/// token is read.
#[derive(Debug, Default)]
pub(super) struct Results(VecDeque<(RawToken, Scanned)>);

impl Results {
    /// `token` as its action leaves it, or `None` if that must yet run and there are no `actions`.
    pub(super) fn of(
        &mut self,
        action: ActionId,
        token: RawToken,
        actions: Option<&mut (dyn TokenActions + '_)>,
    ) -> Result<Option<Scanned>, Interrupted> {
        let key = |token: RawToken| (token.span.start, token.span.end, token.terminal);
        match (self.0.binary_search_by_key(&key(token), |known| key(known.0)), actions) {
            (Ok(index), _) => Ok(Some(self.0[index].1)),
            (Err(_), None) => Ok(None),
            (Err(index), Some(actions)) => {
                let scanned = actions.scanned(action, token)?;
                self.0.insert(index, (token, scanned));
                Ok(Some(scanned))
            }
        }
    }

    /// So many bytes at the front of the text are gone.
    pub(super) fn shift(&mut self, by: u32) {
        for (token, scanned) in &mut self.0 {
            (token.span, scanned.token.span) =
                (token.span.shifted(by), scanned.token.span.shifted(by));
        }
    }

    #[inline]
    pub(super) fn forget_before(&mut self, at: u32) {
        while self.0.pop_front_if(|known| known.0.span.start < at).is_some() {}
    }
}

/// What is known of the texts of `lookup()` tokens.
#[derive(Debug, Default)]
pub(crate) struct Names {
    pub(crate) symbols: Symbols,
    /// Whether the user's `classify` has returned a terminal during this parse.
    pub(crate) actions_classify: bool,
}

impl Names {
    /// The terminal of `token` after reclassification.
    #[inline(always)]
    pub(crate) fn classify(
        &mut self,
        tables: &Tables,
        source: &str,
        token: RawToken,
        actions: &mut (impl TokenActions + ?Sized),
    ) -> TerminalId {
        if !(tables.lexicon.has_lookup && tables.terminals[token.terminal.index()].lookup) {
            return token.terminal;
        }
        let class = self.symbols.intern(source, token.span);
        let chosen = actions.classify(token.span);
        self.actions_classify |= chosen.is_some();
        chosen.or(class).unwrap_or(token.terminal)
    }
}
