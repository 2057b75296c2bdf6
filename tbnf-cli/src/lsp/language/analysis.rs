//! All that one parse says of a text. It borrows nothing, so it is kept until the text changes.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use tbnf_names::{Name, Names};
use tbnf_runtime::tables::{NameRole, Naming};
use tbnf_runtime::{Extent, ParseError, RawToken, RawTree, Recovered, Span};

use super::grammar::{Grammar, parse};
use super::kinds::Kind;

pub(super) struct Analysis {
    pub(super) errors: Vec<ParseError>,
    pub(super) tokens: Vec<RawToken>,
    pub(super) comments: Vec<Span>,
    /// In the order of the text.
    pub(super) names: Vec<Occurrence>,
    /// Of the full derivation, which takes a parse of its own and which few requests need.
    extents: OnceCell<Vec<Extent>>,
}

/// A definition or a use of a name.
pub(super) struct Occurrence {
    pub(super) span: Range<usize>,
    /// In [`Analysis::names`]. A definition has itself.
    pub(super) definition: Option<usize>,
    /// For a definition: its kind, and the text of the node that makes it.
    pub(super) defines: Option<(Kind, Range<usize>)>,
    pub(super) space: u32,
    /// `%define … as` has made it, so its span has another text.
    pub(super) is_implicit: bool,
    /// Its scope has a definition of the same name already.
    pub(super) is_duplicate: bool,
    pub(super) needs_definition: bool,
}

#[expect(clippy::mutable_key_type, reason = "the caches of a tree are no part of a name's hash")]
fn occurrences(tree: &RawTree<'_, '_>, naming: &Naming) -> Vec<Occurrence> {
    let names = Names::<()>::untyped(tree, naming);
    let numbered = names.all().enumerate().filter(|(_, name)| name.is_definition());
    let indices: HashMap<_, _> = numbered.map(|(index, name)| (name, index)).collect();
    let occurrence = |name: Name<'_, '_, ()>| Occurrence {
        span: name.span(),
        definition: name.definition().map(|definition| indices[&definition]),
        defines: name
            .is_definition()
            .then(|| (Kind::of(name, naming), name.raw_node().extent().range())),
        space: name.rule().space,
        is_implicit: name.rule().implicit.is_some(),
        is_duplicate: false,
        needs_definition: name.rule().role == NameRole::Requires,
    };
    let mut all = Vec::from_iter(names.all().map(occurrence));
    names.duplicates().for_each(|(again, _)| all[indices[&again]].is_duplicate = true);
    all
}

impl Analysis {
    pub(super) fn new(grammar: &Grammar, text: &str) -> Self {
        let Recovered { tree, errors } = parse(&grammar.parser, text);
        let names = tree.as_ref().zip(grammar.naming.as_ref());
        let names = names.map_or(Vec::new(), |(tree, naming)| occurrences(tree, naming));
        let (tokens, comments) = match tree {
            Some(tree) => (tree.lexemes().0.into(), tree.lexemes().1.into()),
            // Where recovery gives up, there are still the tokens of the lexer alone.
            None => {
                let read = tbnf_runtime::tokenize(&grammar.parser, text);
                (read.tokens, read.comments)
            }
        };
        Analysis { errors, tokens, comments, names, extents: OnceCell::new() }
    }

    /// `text` is the one that was analysed.
    pub(super) fn extents(&self, grammar: &Grammar, text: &str) -> &[Extent] {
        self.extents.get_or_init(|| {
            let tree = parse(grammar.derivation(), text).tree;
            tree.map_or(Vec::new(), |tree| tree.extents().collect())
        })
    }

    /// The names that have their own text.
    pub(super) fn written(&self) -> impl DoubleEndedIterator<Item = &Occurrence> {
        self.names.iter().filter(|name| !name.is_implicit)
    }

    pub(super) fn definition(&self, name: &Occurrence) -> Option<&Occurrence> {
        Some(&self.names[name.definition?])
    }
}
