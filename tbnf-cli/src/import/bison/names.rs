//! How each symbol of a Bison grammar is written in TBNF.

use std::collections::HashSet;

use tbnf_grammar::{pascal_case, quote, snake_case, unique};

use super::model::{Grammar, Symbol, SymbolId};

/// Class names that have a meaning of their own, or that stand for the same class as another.
const RESERVED: [&str; 10] =
    ["eof", "error", "keyword", "newline", "same_line", "at_end", "id", "ident", "int", "real"];

/// An alias like these describes its token.
const NOUNS: &str = "character comment constant float id ident identifier int integer literal name newline num \
                     number operator regex string symbol text variable word";

pub(super) struct Names {
    /// By symbol, as it is written in a rule. Empty for one that no rule has.
    written: Vec<String>,
    /// `PLUS '+';` and `%name <NUM> "number";`
    pub(super) declarations: Vec<String>,
    /// Some token has no spelling.
    pub(super) is_external: bool,
    /// The name of a level below all others.
    pub(super) no_level: String,
}

/// The text that a token is written as, if its declaration tells.
fn spelling(symbol: &Symbol) -> Option<&str> {
    alias_spelling(symbol).or(symbol.keyword.as_deref())
}

fn alias_spelling(symbol: &Symbol) -> Option<&str> {
    let text = symbol.text.as_deref().filter(|text| !text.is_empty() && !symbol.is_end)?;
    let quoted = text.strip_prefix(['\'', '`']).and_then(|inner| inner.strip_suffix(['\'', '`']));
    let is_noun = NOUNS.split(' ').any(|noun| noun.eq_ignore_ascii_case(text));
    let is_description = text.contains(char::is_alphabetic)
        && (symbol.has_value || is_noun || text.contains([' ', '<']) || text.contains("-of-"));
    match quoted.filter(|inner| !inner.is_empty()) {
        _ if symbol.is_character || symbol.name.is_empty() => Some(text),
        Some(inner) => Some(inner),
        None => Some(text).filter(|_| !is_description),
    }
}

fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

impl Names {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let in_rules = grammar.alternatives().flat_map(|alternative| &alternative.symbols);
        let used: HashSet<_> = in_rules.chain(&grammar.starts).copied().collect();
        let in_prec: HashSet<_> =
            grammar.alternatives().filter_map(|alternative| alternative.precedence).collect();
        let mut names = Names {
            written: vec![String::new(); grammar.symbols.len()],
            declarations: Vec::new(),
            is_external: false,
            no_level: String::new(),
        };
        let mut ids: Vec<_> = (0..grammar.symbols.len())
            .map(SymbolId)
            .filter(|id| used.contains(id) || in_prec.contains(id))
            .collect();
        // The author's own rules have the first choice of names, and characters that of spellings.
        ids.sort_by_key(|&id| {
            (grammar[id].is_token, grammar[id].is_action, !grammar[id].is_character)
        });
        let (mut taken, mut in_rust) = (HashSet::new(), HashSet::new());
        for id in ids {
            let symbol = &grammar[id];
            let name = plain(if symbol.name.is_empty() { "TOKEN" } else { &symbol.name });
            let bare = |taken: &HashSet<String>| unique(&name, |name| taken.contains(name));
            let written = if !symbol.is_token {
                // A rule gives a type and a field, and a token of the same name gives the field `…_token`.
                let rust = |name: &str| {
                    [pascal_case(name), snake_case(name).trim_end_matches("_token").to_owned()]
                };
                let name = unique(&name, |name| {
                    taken.contains(name) || rust(name).iter().any(|rust| in_rust.contains(rust))
                });
                in_rust.extend(rust(&name));
                name
            } else if !used.contains(&id) {
                let literal = spelling(symbol).filter(|_| symbol.name.is_empty()).map(quote);
                literal.filter(|literal| !taken.contains(literal)).unwrap_or_else(|| bare(&taken))
            } else if symbol.is_error {
                "<error>".to_owned()
            } else if let Some(literal) =
                spelling(symbol).map(quote).filter(|literal| !taken.contains(literal))
            {
                if !symbol.name.is_empty()
                    && alias_spelling(symbol).is_some_and(|text| text != name)
                {
                    names.declarations.push(format!("{} {literal};", bare(&taken)));
                    taken.insert(bare(&taken));
                }
                // A keyword's text is also a bare name for it.
                taken.extend(spelling(symbol).map(str::to_owned));
                literal
            } else {
                let class = format!(
                    "<{}>",
                    unique(&name, |name| RESERVED.contains(&name)
                        || taken.contains(&format!("<{name}>")))
                );
                let description = symbol.text.iter().filter(|text| !text.is_empty());
                names
                    .declarations
                    .extend(description.map(|text| format!("%name {class} {text:?};")));
                names
                    .declarations
                    .extend(symbol.is_end.then(|| format!("%insert {class} before <eof>;")));
                names.is_external |= !symbol.is_end;
                class
            };
            taken.insert(written.clone());
            names.written[id.0] = written;
        }
        names.no_level = unique("NO_PRECEDENCE", |name| taken.contains(name));
        names
    }

    /// `None` for a symbol that no rule has.
    pub(super) fn get(&self, id: SymbolId) -> Option<&str> {
        Some(&*self.written[id.0]).filter(|written| !written.is_empty())
    }
}
