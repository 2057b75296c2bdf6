//! What each token of a grammar is, for an editor.
//!
//! The parser says what each name is. After a mistake it skips text, in which a name is judged by its
//! neighbours.

use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, Report};
use crate::notation::syntax::{File, Name, NameUse};
use crate::notation::token::{Kind, Token, tokenize};
use crate::source::{FileId, Sources, Span};
use crate::{builtin, lgr, notation};

/// The part that a token plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The name of a rule.
    Rule,
    /// A parameter of a rule.
    Parameter,
    /// A class, an alias or a constant.
    Token,
    /// A literal, a keyword or a pattern.
    Literal,
    /// The name of a field, a mode or a type.
    Label,
    /// The name of a node or an action.
    Node,
    /// A word of the notation.
    Directive,
    /// A number.
    Number,
    /// An arrow, an operator or a bracket.
    Punctuation,
    /// A comment.
    Comment,
}

/// One token or comment.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub role: Role,
    /// For a name that stands for a symbol: the same text for all names of that symbol.
    pub symbol: Option<String>,
    /// If it defines its symbol, the whole definition.
    pub definition: Option<Span>,
    /// The `///` lines before it.
    pub doc: String,
}

/// The tokens and comments of all files of a grammar.
#[derive(Debug, Default)]
pub struct Index {
    /// By file, in the order of the text.
    pub occurrences: Vec<Occurrence>,
}

/// The diagnostics of a `.lgr` file by itself.
pub fn check_lexical_grammar(sources: &Sources) -> Vec<Diagnostic> {
    let mut report = Report::new(true);
    lgr::compile(sources, FileId::MAIN, &mut report);
    report.finish()
}

/// Where the parser found definitions.
#[derive(Default)]
struct Definitions<'f> {
    roles: HashMap<Span, Role>,
    /// The roles of the names that stand for no symbol.
    others: HashMap<Span, Role>,
    /// By the span of a head.
    parameters: HashMap<Span, &'f [Name]>,
    /// By the span of a head, that of its rule as far as it was read.
    extents: HashMap<Span, Span>,
}

impl<'f> Definitions<'f> {
    fn new(file: &'f File) -> Self {
        let mut found = Definitions::default();
        found.others.extend(file.name_uses.iter().map(|&(span, used)| match used {
            NameUse::Word => (span, Role::Directive),
            NameUse::Label => (span, Role::Label),
            NameUse::Node => (span, Role::Node),
        }));
        for rule in &file.rules {
            let head = rule.name.span;
            found.roles.insert(head, Role::Rule);
            found.roles.extend(rule.parameters.iter().map(|name| (name.span, Role::Parameter)));
            found.parameters.insert(head, &rule.parameters);
            found.extents.extend(
                rule.alternatives.last().map(|last| (head, head.to(last.annotations.span))),
            );
        }
        for declared in &file.terminals {
            let class = declared.pattern.as_ref().map(|_| &declared.symbol.name);
            for name in declared.alias.iter().chain(class) {
                let last = declared
                    .until
                    .as_ref()
                    .or(declared.pattern.as_ref())
                    .map_or(declared.symbol.name.span, |pattern| pattern.span);
                found.roles.insert(name.span, Role::Token);
                found.extents.insert(name.span, name.span.to(last));
            }
        }
        found.roles.extend(file.constants.iter().map(|constant| (constant.name.span, Role::Token)));
        found
    }
}

/// The role of a name in text that the parser has skipped. `None` means that it stands for a symbol.
fn guess(previous: &str, next: &str) -> Option<Role> {
    match (previous, next) {
        ("%", _) => Some(Role::Directive),
        ("+>" | "*>" | "=>" | "=+>" | "=*>", _) => Some(Role::Node),
        (_, "=") => Some(Role::Label),
        _ => None,
    }
}

impl Index {
    /// The words that can follow `%`.
    pub fn directives() -> impl Iterator<Item = &'static str> {
        notation::DIRECTIVES.into_iter().chain(["prec", "prefer"])
    }

    /// The classes that need no definition.
    pub fn classes() -> impl Iterator<Item = &'static str> {
        builtin::names().chain(["eof", "error", "keyword"])
    }

    /// With `is_lexical`, the main file is a `.lgr` file.
    pub fn new(sources: &Sources, is_lexical: bool) -> Self {
        let (mut index, quiet) = (Index::default(), &mut Report::new(true));
        let file = if is_lexical {
            File::default()
        } else {
            notation::parse(sources, FileId::MAIN, false, quiet)
        };
        let definitions = Definitions::new(&file);
        for file in sources.files() {
            let (tokens, first) = (tokenize(sources, file, quiet), index.occurrences.len());
            index.occurrences.extend(tokens.iter().filter_map(plain));
            if is_lexical || Some(file) == sources.lexer() {
                read_lexical(&tokens, &mut index.occurrences[first..], file);
            } else {
                read(&tokens, &mut index.occurrences[first..], &definitions);
            }
            index.add_comments(sources[file].text(), file, &tokens);
        }
        let defined = index.occurrences.iter().filter(|one| one.definition.is_some());
        let roles: HashMap<_, _> =
            defined.filter_map(|one| Some((one.symbol.clone()?, one.role))).collect();
        for one in &mut index.occurrences {
            one.role = one
                .symbol
                .as_ref()
                .and_then(|symbol| roles.get(symbol))
                .copied()
                .unwrap_or(one.role);
        }
        index.occurrences.sort_by_key(|one| one.span);
        index
    }

    /// All that is neither a token nor blank is a comment.
    fn add_comments(&mut self, text: &str, file: FileId, tokens: &[Token<'_>]) {
        let mut at = 0;
        for token in tokens {
            let gap =
                &text[at..if token.kind == Kind::End { text.len() } else { token.span.start }];
            let start = at + gap.len() - gap.trim_start().len();
            let span = Span::new(file, start..start + gap.trim().len());
            let (symbol, definition, doc) = Default::default();
            self.occurrences.extend((span.start < span.end).then_some(Occurrence {
                span,
                role: Role::Comment,
                symbol,
                definition,
                doc,
            }));
            at = token.span.end;
        }
    }
}

/// A token by its kind alone. The end has no occurrence, so the others keep their indices.
fn plain(token: &Token<'_>) -> Option<Occurrence> {
    let role = match token.kind {
        Kind::Class | Kind::Escape => Role::Token,
        Kind::Name | Kind::Literal | Kind::Illegal => Role::Literal,
        Kind::Number => Role::Number,
        Kind::Punctuation | Kind::Comment => Role::Punctuation,
        Kind::End => return None,
    };
    let symbol = matches!(token.kind, Kind::Name | Kind::Class | Kind::Escape)
        .then(|| token.text.to_owned());
    Some(Occurrence { span: token.span, role, symbol, definition: None, doc: token.doc.join("\n") })
}

fn text<'s>(tokens: &[Token<'s>], index: usize) -> &'s str {
    tokens.get(index).map_or("", |token| token.text)
}

fn read(tokens: &[Token<'_>], occurrences: &mut [Occurrence], definitions: &Definitions<'_>) {
    let mut parameters: &[Name] = &[];
    for (index, (token, one)) in tokens.iter().zip(occurrences).enumerate() {
        let (previous, next) = (text(tokens, index.wrapping_sub(1)), text(tokens, index + 1));
        // After an unfinished line the parser can take the next head for a part of it.
        let is_head =
            token.kind == Kind::Name && token.first_on_line && matches!(next, "->" | "~>");
        if let Some(role) =
            definitions.roles.get(&token.span).copied().or(is_head.then_some(Role::Rule))
        {
            (one.role, one.definition) =
                (role, definitions.extents.get(&token.span).copied().or(Some(token.span)));
            if role != Role::Parameter {
                parameters = definitions.parameters.get(&token.span).copied().unwrap_or_default();
            }
        } else if token.kind == Kind::Punctuation {
            if token.text == ";" || token.text == "%" && !matches!(next, "[" | "prec" | "prefer") {
                parameters = &[];
            }
            one.role = if token.text == "%" { Role::Directive } else { one.role };
        } else if token.kind == Kind::Name
            && let Some(role) =
                definitions.others.get(&token.span).copied().or(guess(previous, next))
        {
            (one.role, one.symbol) = (role, None);
        } else if (previous, next) == ("{", "}")
            && !matches!(text(tokens, index + 2), "<<" | ">>" | "<>")
        {
            (one.role, one.symbol) = (Role::Token, Some(format!("{{{}}}", token.text)));
        }
        if let Some(own) = parameters.iter().find(|own| one.symbol.as_ref() == Some(&own.text)) {
            one.symbol = Some(format!("{} {:?}", own.text, own.span));
        }
    }
}

fn read_lexical(tokens: &[Token<'_>], occurrences: &mut [Occurrence], file: FileId) {
    for (index, (token, one)) in tokens.iter().zip(occurrences).enumerate() {
        let Some(symbol) = &mut one.symbol else { continue };
        let is_braced =
            (text(tokens, index.wrapping_sub(1)), text(tokens, index + 1)) == ("{", "}");
        let after = text(tokens, index + 1 + usize::from(is_braced));
        let is_first = tokens[index - usize::from(is_braced)].first_on_line;
        // The rules of the grammar do not see the parts of its tokens.
        if token.kind != Kind::Class {
            *symbol = format!("{symbol} {is_braced} {file:?}");
        }
        if after == "=" || after == "->" && is_first {
            one.definition = Some(token.span);
            one.role =
                if token.kind == Kind::Name && !is_braced { Role::Rule } else { Role::Token };
        }
    }
}
