//! A Bison grammar without its code.

use tbnf_grammar::{Code, Diagnostic, FileId, Severity, Span};

use crate::import::comments::Comments;

/// Where something is in the Bison file.
pub(super) type Place = Span;

pub(super) fn place(range: std::ops::Range<usize>) -> Place {
    Span::new(FileId::MAIN, range)
}

pub(super) fn error(at: Place, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(Code::Notation, at, message))
}

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The warnings so far.
#[derive(Default)]
pub(super) struct Remarks(pub(super) Vec<Diagnostic>);

impl Remarks {
    /// Names something that is not carried over as it is.
    pub(super) fn lost(&mut self, at: Place, message: &str) {
        self.0.push(Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(Code::Unsupported, at, message)
        });
    }
}

/// Indexes [`Grammar::symbols`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(pub(super) usize);

#[derive(Default)]
pub(super) struct Symbol {
    /// Empty for a literal with no name.
    pub(super) name: String,
    /// A character literal, or a string alias.
    pub(super) text: Option<String>,
    pub(super) is_character: bool,
    /// It has a type, or its alias is marked for translation. Either hints that the alias is no spelling.
    pub(super) has_value: bool,
    /// Its `<type>`.
    pub(super) tag: Option<String>,
    /// The user has asked for it to be this keyword.
    pub(super) keyword: Option<String>,
    pub(super) is_token: bool,
    pub(super) is_end: bool,
    pub(super) is_error: bool,
    /// The empty rule for an action in the middle of an alternative.
    pub(super) is_action: bool,
    pub(super) has_level: bool,
    pub(super) at: Place,
}

pub(super) struct Level {
    pub(super) members: Vec<SymbolId>,
    /// In TBNF.
    pub(super) sign: &'static str,
    /// It is a `%precedence` line.
    pub(super) leaves_ties: bool,
    pub(super) comments: Comments,
}

#[derive(Default)]
pub(super) struct Alternative {
    pub(super) symbols: Vec<SymbolId>,
    pub(super) precedence: Option<SymbolId>,
    /// Its `%dprec`, or 0 for `%merge`.
    pub(super) rank: Option<u64>,
    pub(super) is_preferred: bool,
    pub(super) comments: Comments,
    pub(super) at: Place,
}

pub(super) struct Rule {
    pub(super) head: SymbolId,
    pub(super) comments: Vec<String>,
    pub(super) alternatives: Vec<Alternative>,
}

#[derive(Default)]
pub(super) struct Grammar {
    pub(super) symbols: Vec<Symbol>,
    pub(super) levels: Vec<Level>,
    pub(super) rules: Vec<Rule>,
    pub(super) starts: Vec<SymbolId>,
    pub(super) start_at: Place,
    pub(super) is_glr: bool,
    pub(super) expects_conflicts: bool,
    /// `%no-default-prec`
    pub(super) needs_prec: bool,
    /// The comments at the top of the file, and those after the last rule.
    pub(super) header: Vec<String>,
    pub(super) footer: Vec<String>,
}

impl std::ops::Index<SymbolId> for Grammar {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}

impl Grammar {
    pub(super) fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    /// Each of `wanted` is a `<type>`, or a name in which `*` stands for the keyword. The first that fits
    /// a token gives its text.
    pub(super) fn make_keywords(&mut self, wanted: &[String], remarks: &mut Remarks) {
        let text = |symbol: &Symbol, wanted: &str| match wanted.split_once('*') {
            Some((front, back)) => {
                Some(symbol.name.strip_prefix(front)?.strip_suffix(back)?.to_lowercase())
            }
            None => (symbol.name == wanted || symbol.tag.as_deref() == Some(wanted))
                .then(|| symbol.name.to_lowercase()),
        };
        for wanted in wanted {
            let tokens =
                self.symbols.iter_mut().filter(|own| own.is_token && !own.is_error && !own.is_end);
            let mut is_met = false;
            for symbol in tokens {
                let keyword = text(symbol, wanted).filter(|text| !text.is_empty());
                is_met |= keyword.is_some();
                symbol.keyword = symbol.keyword.take().or(keyword);
            }
            if !is_met {
                remarks.lost(self.start_at, &format!("`--keywords {wanted}` fits no token"));
            }
        }
    }

    /// Whether an alternative has no precedence in Bison, but would have one in TBNF.
    pub(super) fn has_level_only_here(&self, alternative: &Alternative) -> bool {
        let last =
            alternative.symbols.iter().rfind(|&&id| self[id].is_token).filter(|_| !self.needs_prec);
        !alternative.precedence.as_ref().or(last).is_some_and(|&id| self[id].has_level)
            && alternative.symbols.iter().any(|&id| self[id].has_level)
    }
}
