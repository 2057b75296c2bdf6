//! The table behind `lookup()`.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::lex::Span;
use crate::tables::TerminalId;

/// The id that `lookup()` gives a token's text. Within one tree, equal text has an equal id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// The symbols of a tree are numbered from 0, in the order of their first appearance.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Holds spans and no text, so interning copies nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    table: HashTable<(Span, Symbol)>,
    key: Key,
    /// By symbol, what it has been reclassified as.
    classes: Vec<Option<TerminalId>>,
}

/// What makes two texts the same symbol.
#[derive(Clone, Debug, Default)]
struct Key {
    hasher: DefaultHashBuilder,
    ignore_case: bool,
}

impl Key {
    /// Case never matters in a name, and always does in a string.
    #[inline(always)]
    fn folds(&self, text: &[u8]) -> bool {
        self.ignore_case
            && text.first().is_some_and(|&byte| byte == b'_' || byte.is_ascii_alphabetic())
    }

    #[inline(always)]
    fn hash(&self, text: &[u8]) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        if self.folds(text) {
            text.iter().for_each(|byte| hasher.write_u8(byte.to_ascii_lowercase()));
        } else {
            hasher.write(text);
        }
        hasher.finish()
    }

    #[inline(always)]
    fn same(&self, known: &[u8], text: &[u8]) -> bool {
        known == text || self.folds(text) && known.eq_ignore_ascii_case(text)
    }
}

impl Symbols {
    pub(crate) fn begin(&mut self, ignore_case: bool) {
        self.table.clear();
        self.classes.clear();
        self.key.ignore_case = ignore_case;
    }

    pub(crate) fn intern(&mut self, source: &str, span: Span) -> Symbol {
        let at = |span: Span| &source.as_bytes()[span.range()];
        let (key, text, fresh) = (&self.key, at(span), Symbol(self.table.len() as u32));
        let same = |known: &(Span, Symbol)| key.same(at(known.0), text);
        match self.table.entry(key.hash(text), same, |known| key.hash(at(known.0))) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(free) => free.insert((span, fresh)).get().1,
        }
    }

    fn entry(&self, source: &str, text: &str) -> Option<&(Span, Symbol)> {
        let same = |known: &(Span, Symbol)| {
            self.key.same(&source.as_bytes()[known.0.range()], text.as_bytes())
        };
        self.table.find(self.key.hash(text.as_bytes()), same)
    }

    pub(crate) fn find(&self, source: &str, text: &str) -> Option<Symbol> {
        self.entry(source, text).map(|known| known.1)
    }

    /// Whether the text at `span` has been interned at an earlier place.
    pub(crate) fn is_repeat(&self, source: &str, span: Span) -> bool {
        self.entry(source, &source[span.range()]).is_some_and(|known| known.0.start < span.start)
    }

    pub(crate) fn class(&self, symbol: Symbol) -> Option<TerminalId> {
        self.classes.get(symbol.index()).copied().flatten()
    }

    pub(crate) fn reclassify(&mut self, symbol: Symbol, terminal: TerminalId) {
        self.classes.resize(self.table.len(), None);
        self.classes[symbol.index()] = Some(terminal);
    }
}
