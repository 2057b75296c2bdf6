//! Finds the pattern of each class: in the grammar, in the lexical grammar, or built in.

use tbnf_tables::{Lexeme, TerminalId};

use super::pattern;
use crate::builtin;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lgr::LexicalToken;
use crate::notation::syntax::{File, Quoted};
use crate::resolve::{Grammar, Terminal, TerminalKind, TokenAction};
use crate::source::Span;
use crate::support::names::nearest;
use crate::support::sort_by_key;

pub(super) struct Class {
    pub(super) terminal: TerminalId,
    pub(super) pattern: pattern::Parsed,
    pub(super) is_unicode: bool,
}

impl Class {
    /// Whether it matches names with letters that are not ASCII.
    pub(super) fn has_unicode_names(&self) -> bool {
        self.is_unicode || [r"\p{", r"\w"].iter().any(|class| self.pattern.regex.contains(class))
    }
}

/// Returns the classes in the order in which they win ties. Declared classes are in the order of
/// their declarations, those of a lexical grammar in its order, and the rest in order of first use.
pub(super) fn patterns(
    grammar: &Grammar,
    lexical: &[LexicalToken],
    report: &mut Report,
) -> Vec<Class> {
    let has_token_action = grammar
        .terminals
        .iter()
        .any(|terminal| matches!(terminal.action, Some(TokenAction::User(_))));
    let has_lookup = grammar.terminals.iter().any(|terminal| terminal.lookup);
    let mut classes = Vec::new();
    for (id, terminal) in grammar.own_terminals() {
        if terminal.kind == TerminalKind::Semantic
            && terminal.used
            && !has_lookup
            && !has_token_action
        {
            let error = Diagnostic::error(
                Code::MissingPattern,
                terminal.span,
                format!("no token can become `{}`", terminal.written()),
            );
            let help = if grammar.rules.iter().any(|rule| rule.name.text == terminal.text) {
                format!("for zero or more of the rule, write `{}*`", terminal.text)
            } else {
                format!(
                    "reclassify a class in some rule, as in `<identifier>^{}`",
                    terminal.written()
                )
            };
            report.add_downgradable(error.help(help));
        }
        if let Some(pattern) = terminal.pattern.as_ref().filter(|_| grammar.is_layout(id)) {
            let message =
                format!("`%indent` makes `{}`, so it takes no pattern", terminal.written());
            report.add(Diagnostic::error(Code::Misplaced, pattern.span, message).help("remove it"));
        }
        if terminal.kind != TerminalKind::Class || grammar.is_layout(id) {
            continue;
        }
        let place =
            lexical.iter().position(|token| !token.ignored && token.name.text == terminal.text);
        if let (Some(_), Some(place)) = (&terminal.pattern, place) {
            let error = Diagnostic::error(
                Code::Redefined,
                terminal.span,
                format!(
                    "`{}` has a pattern here and one in the lexical grammar",
                    terminal.written()
                ),
            );
            report.add(
                error.label(lexical[place].name.span, "the other").help("keep one of the two"),
            );
        }
        let own = terminal.pattern.as_ref().or(place.map(|place| &lexical[place].pattern));
        let built_in = builtin::pattern(&terminal.text)
            .map(|pattern| Quoted::derived(pattern.to_owned(), terminal.span));
        let Some(written) = own.or(built_in.as_ref()) else {
            if !grammar.insertions.iter().any(|insertion| insertion.terminal == id) {
                report.add_downgradable(missing(grammar, terminal));
            }
            continue;
        };
        let is_unicode = own.is_none() && terminal.text == builtin::UNICODE_IDENTIFIER;
        let rank =
            place.unwrap_or(if own.is_some() || lexical.is_empty() { 0 } else { usize::MAX });
        classes.extend(
            report
                .take(pattern::parse(written, terminal.until.as_ref()))
                .map(|pattern| (rank, Class { terminal: id, pattern, is_unicode })),
        );
    }
    sort_by_key(&mut classes, |(rank, _)| *rank);
    classes.into_iter().map(|(_, class)| class).collect()
}

fn missing(grammar: &Grammar, class: &Terminal) -> Diagnostic {
    let defined = grammar
        .terminals
        .iter()
        .filter(|terminal| terminal.pattern.is_some())
        .map(|terminal| &*terminal.text);
    if ["newline", "indent", "dedent"].contains(&&*class.text) {
        let message = format!("the class `{}` has no pattern", class.written());
        return Diagnostic::error(Code::MissingPattern, class.span, message)
            .help("add `%indent;` to make it from the layout, or define it");
    }
    let define = format!("define it: `{} = r\"…\";`", class.written());
    let near = nearest(&class.text, defined.chain(builtin::names().map(|name| -> &str { name })));
    let help = near.or(matches!(&*class.text, "number" | "num").then_some("integer"));
    Diagnostic::error(
        Code::MissingPattern,
        class.span,
        format!("the class `{}` has no pattern", class.written()),
    )
    .help(help.map_or(define.clone(), |near| format!("did you mean `<{near}>`? If not, {define}")))
    .respelled(class.span, &class.written(), near.map(|near| format!("<{near}>")))
}

/// The tokens of a lexical grammar that the rules do not use. LRSTAR 24 marks those to ignore with
/// braces; LRSTAR 6 ignores them all.
pub(super) fn unclaimed<'a>(
    grammar: &'a Grammar,
    lexical: &'a [LexicalToken],
) -> impl Iterator<Item = (&'a Quoted, Lexeme)> {
    let marks_ignored = lexical.iter().any(|token| token.ignored);
    lexical.iter().filter_map(move |token| {
        let is_claimed = grammar.terminals.iter().any(|terminal| {
            terminal.kind == TerminalKind::Class && terminal.text == token.name.text
        });
        let dropped = if token.name.text.to_ascii_lowercase().contains("comment") {
            Lexeme::Comment
        } else {
            Lexeme::Skip
        };
        match (token.ignored, is_claimed || token.is_fragment) {
            (true, _) => Some((&token.pattern, dropped)),
            (false, true) => None,
            (false, false) => Some((
                &token.pattern,
                if marks_ignored || !token.may_be_ignored { Lexeme::Plain } else { dropped },
            )),
        }
    })
}

/// Under `%external`, the identifier class, which is taken to match the text of every keyword.
pub(super) fn identifier(grammar: &Grammar) -> Option<TerminalId> {
    let is_word = |terminal: &Terminal| {
        terminal.kind == TerminalKind::Class
            && (builtin::pattern(&terminal.text) == Some(builtin::WORD) || terminal.text == "name")
    };
    grammar.own_terminals().find(|(_, terminal)| is_word(terminal)).map(|(id, _)| id)
}

/// Reports anything that describes a lexer under `%external`, where it would be silently ignored.
pub(super) fn check_external(
    grammar: &Grammar,
    file: &File,
    lexical: &[LexicalToken],
    external: Span,
    report: &mut Report,
) {
    let patterns = grammar
        .terminals
        .iter()
        .filter_map(|terminal| terminal.pattern.as_ref())
        .chain(file.skips.iter().chain(&file.pattern_comments).map(|skip| &skip.pattern))
        .map(|pattern| pattern.span);
    let with_action = grammar
        .terminals
        .iter()
        .filter(|terminal| terminal.action.is_some())
        .map(|terminal| terminal.span);
    let directives = file
        .comments
        .iter()
        .map(|comment| &comment.opener)
        .chain(file.modes.iter().map(|mode| &mode.name))
        .map(|name| name.span)
        .chain(file.indent.iter().map(|indent| indent.span));
    for span in
        patterns.chain(with_action).chain(directives).chain(lexical.first().map(|_| external))
    {
        let error = Diagnostic::error(
            Code::Misplaced,
            span,
            "this describes a lexer, but the grammar uses an external one",
        );
        report.add(error.label(external, "because of this").help("remove one of the two"));
    }
}
