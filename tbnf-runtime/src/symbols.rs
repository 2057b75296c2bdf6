//! The table behind `lookup()`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};
use core::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use tbnf_tables::{PREFIX_BYTES, TerminalId, word_prefix};

use crate::span::Span;

/// The id that `lookup()` gives a token's text. Within one tree, equal text has an equal id.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod words {
///         <identifier> => lookup();
///         Text -> Word*         +> text;
///         Word -> <identifier>  +> word(1);
///     }
/// }
///
/// let tree = words::parse("to be or not to be")?;
/// let ids: Vec<_> = tree.ast().word().map(|word| word.symbol().unwrap().index()).collect();
/// assert_eq!(ids, [0, 1, 2, 3, 0, 1]);
/// assert_eq!(tree.symbol("question"), None);
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// The symbols of a tree are numbered from 0, in the order of their first appearance.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A text that has been interned.
#[derive(Clone, Copy, Debug)]
struct Known {
    prefix: u64,
    /// Its first occurrence. Storing a span instead of the text means that interning copies
    /// nothing.
    span: Span,
    symbol: Symbol,
    /// What it has been reclassified as.
    class: Option<TerminalId>,
}

#[derive(Clone, Debug, Default)]
struct Inherited(HashMap<Vec<u8>, TerminalId>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    table: HashTable<Known>,
    hasher: DefaultHashBuilder,
    ignore_case: bool,
    /// What earlier items of a stream have reclassified, by [`Key::folded`].
    inherited: Option<Box<Inherited>>,
}

/// A text to look up. Most are short, and are hashed and compared as one integer.
#[derive(Clone, Copy)]
struct Key<'t> {
    text: &'t [u8],
    /// Its first bytes, in lower case if case does not matter.
    prefix: u64,
    ignores_case: bool,
}

impl<'t> Key<'t> {
    #[inline(always)]
    fn new(source: &'t str, range: Range<usize>, ignore_case: bool) -> Self {
        let text = &source.as_bytes()[range.clone()];
        let mut prefix = word_prefix(&source.as_bytes()[range.start..], text.len());
        // Under `%ignore_case`, case is ignored in names but not in other tokens, such as strings.
        let ignores_case =
            ignore_case && matches!(text.first(), Some(b'_' | b'a'..=b'z' | b'A'..=b'Z'));
        if ignores_case {
            prefix = u64::from_le_bytes(prefix.to_le_bytes().map(|byte| byte.to_ascii_lowercase()));
        }
        Key { text, prefix, ignores_case }
    }

    fn folded(self) -> Vec<u8> {
        if self.ignores_case { self.text.to_ascii_lowercase() } else { self.text.to_vec() }
    }

    #[inline(always)]
    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        let mut hasher = hasher.build_hasher();
        hasher.write_u64(self.prefix);
        match self.text.get(PREFIX_BYTES..) {
            None | Some([]) => {}
            Some(rest) if self.ignores_case => {
                rest.iter().for_each(|byte| hasher.write_u8(byte.to_ascii_lowercase()));
            }
            Some(rest) => hasher.write(rest),
        }
        hasher.finish()
    }

    #[inline(always)]
    fn is(self, known: &Known, source: &str) -> bool {
        let len = (known.span.end - known.span.start) as usize;
        (known.prefix, len) == (self.prefix, self.text.len())
            && (len <= PREFIX_BYTES || {
                let text = &source.as_bytes()[known.span.range()];
                text == self.text || self.ignores_case && text.eq_ignore_ascii_case(self.text)
            })
    }
}

impl Symbols {
    pub(crate) fn begin(&mut self, ignore_case: bool) {
        self.table.clear();
        self.ignore_case = ignore_case;
    }

    /// Takes out the symbols of the text in `kept`, for a tree that has only that text.
    #[inline]
    pub(crate) fn cut(&mut self, source: &str, kept: Span) -> Symbols {
        if !self.table.is_empty() {
            self.hand_down(source, kept);
        }
        let (table, hasher) = (core::mem::take(&mut self.table), self.hasher.clone());
        Symbols { table, hasher, ignore_case: self.ignore_case, inherited: None }
    }

    fn hand_down(&mut self, source: &str, kept: Span) {
        self.table.retain(|known| {
            if let Some(class) = known.class {
                let key = Key::new(source, known.span.range(), self.ignore_case);
                self.inherited.get_or_insert_default().0.insert(key.folded(), class);
            }
            let is_kept = known.span.end <= kept.end;
            known.span = known.span.shifted(kept.start);
            is_kept
        });
    }

    /// The next text is of another input.
    pub(crate) fn disinherit(&mut self) {
        self.inherited = None;
    }

    /// Interns the text at `span`, and returns the terminal that it has been reclassified as, if
    /// any.
    #[inline(always)]
    pub(crate) fn intern(&mut self, source: &str, span: Span) -> Option<TerminalId> {
        let range = span.start as usize..span.end as usize;
        match self.known(source, Key::new(source, range, self.ignore_case)) {
            Some(known) => known.class,
            None => self.entry(source, span).class,
        }
    }

    /// Makes later tokens with the text at `span` a `terminal`. Does nothing for a token that
    /// recovery inserted, which has no text.
    #[inline(never)]
    pub(crate) fn reclassify(&mut self, source: &str, span: Span, terminal: TerminalId) {
        if !span.is_empty() {
            self.entry(source, span).class = Some(terminal);
        }
    }

    #[cold]
    fn entry(&mut self, source: &str, span: Span) -> &mut Known {
        let Symbols { table, hasher, ignore_case, inherited } = self;
        let key_of = |span: Span| Key::new(source, span.range(), *ignore_case);
        let (key, symbol) = (key_of(span), Symbol(table.len() as u32));
        let rehash = |known: &Known| key_of(known.span).hash(hasher);
        let entry = table.entry(key.hash(hasher), |known| key.is(known, source), rehash);
        let class = || inherited.as_ref()?.0.get(&key.folded()).copied();
        entry
            .or_insert_with(|| Known { prefix: key.prefix, span, symbol, class: class() })
            .into_mut()
    }

    #[inline(always)]
    fn known(&self, source: &str, key: Key<'_>) -> Option<&Known> {
        self.table.find(key.hash(&self.hasher), |known| key.is(known, source))
    }

    pub(crate) fn find(&self, source: &str, text: &str) -> Option<Symbol> {
        let key = Key::new(text, 0..text.len(), self.ignore_case);
        self.known(source, key).map(|known| known.symbol)
    }

    /// Whether the text at `span` has been interned at an earlier place.
    pub(crate) fn is_repeat(&self, source: &str, span: Span) -> bool {
        let key = Key::new(source, span.range(), self.ignore_case);
        self.known(source, key).is_some_and(|known| known.span.start < span.start)
    }
}
