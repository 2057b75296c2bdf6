//! What kind of thing a definition is. A grammar does not say, so its words and its scopes must.

use lsp_types::{CompletionItemKind, SymbolKind};
use tbnf_names::Name;
use tbnf_runtime::tables::Naming;

use crate::lsp::colours::Colour;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Variable,
    Parameter,
    Function,
    Type,
    Property,
    Module,
    Label,
}

/// The beginnings of words that tell the kind. The first that fits counts.
const WORDS: [(&[&str], Kind); 7] = [
    (&["param", "arg"], Kind::Parameter),
    (&["field", "member", "prop", "attr", "column"], Kind::Property),
    (&["func", "fn", "proc", "method", "macro"], Kind::Function),
    (&["type", "struct", "class", "enum", "interface", "trait", "record"], Kind::Type),
    (&["mod", "package", "namespace", "import"], Kind::Module),
    (&["label"], Kind::Label),
    (&["var", "let", "local", "const"], Kind::Variable),
];

/// Whether a word of `name`, in snake case or camel case, begins with `start`.
fn has_word(name: &str, start: &str) -> bool {
    name.to_ascii_lowercase().match_indices(start).any(|(at, _)| {
        !name[..at].ends_with(char::is_alphabetic) || name[at..].starts_with(char::is_uppercase)
    })
}

impl Kind {
    pub(super) fn of(definition: Name<'_, '_, ()>, naming: &Naming) -> Self {
        let node = definition.raw_node();
        let named = |name: &str| {
            let fitting =
                WORDS.iter().find(|(starts, _)| starts.iter().any(|own| has_word(name, own)));
            fitting.map(|(_, kind)| *kind)
        };
        match named(node.name()).or_else(|| named(definition.space())) {
            None | Some(Kind::Function) if definition.rule().is_inside => Kind::Parameter,
            Some(kind) => kind,
            None if naming.kinds[node.kind().index()].is_scope => Kind::Function,
            None => Kind::Variable,
        }
    }

    pub(super) fn colour(self) -> Colour {
        match self {
            Kind::Variable => Colour::Variable,
            Kind::Parameter => Colour::Parameter,
            Kind::Function => Colour::Function,
            Kind::Type => Colour::Type,
            Kind::Property => Colour::Property,
            Kind::Module => Colour::Namespace,
            Kind::Label => Colour::EnumMember,
        }
    }

    /// Only such kinds as every client knows.
    pub(super) fn icons(self) -> (SymbolKind, CompletionItemKind) {
        match self {
            Kind::Variable | Kind::Parameter => {
                (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE)
            }
            Kind::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
            Kind::Type => (SymbolKind::CLASS, CompletionItemKind::CLASS),
            Kind::Property => (SymbolKind::FIELD, CompletionItemKind::FIELD),
            Kind::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE),
            Kind::Label => (SymbolKind::CONSTANT, CompletionItemKind::REFERENCE),
        }
    }
}
