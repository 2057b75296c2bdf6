//! Finds rules and terminals by name, and records what declarations say of the terminals.

use std::collections::HashMap;

use tbnf_tables::{ActionId, TerminalId};

use super::grammar::{Grammar, RuleId, Terminal, TerminalKind, TokenAction};
use crate::builtin;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::Named;
use crate::notation::syntax::{Call, File, Mention, Name, Spelling, TerminalDeclaration};
use crate::support::names::{nearest, snake_case};
use crate::support::sort_by;

type Key = (TerminalKind, String);

#[derive(Debug, Default)]
pub(crate) struct Names {
    pub(super) rules: HashMap<String, RuleId>,
    ids: HashMap<Key, TerminalId>,
    aliases: HashMap<String, TerminalId>,
    /// Classes with a pattern of their own, which are not the built-in class of that name.
    defined: Vec<String>,
    ignore_case: bool,
}

impl Names {
    pub(super) fn new(grammar: &mut Grammar, file: &File, lexical_classes: Vec<String>) -> Self {
        let mut names =
            Names { defined: lexical_classes, ignore_case: file.ignore_case, ..Self::default() };
        names.defined.extend(
            file.terminals
                .iter()
                .filter(|declared| declared.pattern.is_some())
                .map(|declared| declared.symbol.name.text.clone()),
        );
        sort_by(&mut names.defined, &Ord::cmp);
        for (id, text) in [
            (TerminalId::END, "eof"),
            (TerminalId::ERROR, "error"),
            (TerminalId::ILLEGAL, "illegal text"),
        ] {
            names.ids.insert((TerminalKind::Class, text.to_owned()), id);
            grammar.terminals.push(Terminal { text: text.to_owned(), ..Terminal::default() });
        }
        names
    }

    pub(super) fn key(&self, mention: &Mention) -> Key {
        let text = &mention.name.text;
        match mention.spelling {
            Spelling::Bare | Spelling::Literal if self.ignore_case => {
                (TerminalKind::Literal, text.to_ascii_lowercase())
            }
            Spelling::Bare | Spelling::Literal => (TerminalKind::Literal, text.clone()),
            Spelling::Semantic => (TerminalKind::Semantic, text.clone()),
            // `<id>` and `<ident>` name one built-in class. A name that the grammar defines itself
            // is a separate class.
            Spelling::Class => match builtin::first_name(text) {
                Some(first) if self.defined.binary_search(text).is_err() => {
                    (TerminalKind::Class, format!("built-in {first}"))
                }
                _ => (TerminalKind::Class, text.clone()),
            },
        }
    }

    pub(super) fn is_alias(&self, name: &str) -> bool {
        self.aliases.contains_key(name)
    }

    /// Whether the grammar or its lexical grammar has a pattern for the class of this name.
    pub(super) fn is_defined(&self, class: &str) -> bool {
        self.defined.iter().any(|defined| defined == class)
    }

    /// The class of this name, which is none of those that have a built-in pattern.
    pub(super) fn class(&self, name: &str) -> Option<TerminalId> {
        self.ids.get(&(TerminalKind::Class, name.to_owned())).copied()
    }

    pub(crate) fn find(&self, mention: &Mention) -> Option<TerminalId> {
        let alias =
            self.aliases.get(&mention.name.text).filter(|_| mention.spelling == Spelling::Bare);
        alias.or_else(|| self.ids.get(&self.key(mention))).copied()
    }

    /// The terminal that a directive names. If there is none, that is a warning.
    pub(crate) fn terminal(&self, mention: &Mention, report: &mut Report) -> Option<TerminalId> {
        report.take(self.find(mention).ok_or_else(|| {
            let message = format!("no rule uses the terminal `{}`", mention.name.text);
            Diagnostic::warning(Code::UnusedToken, mention.name.span, message)
                .help("remove it, or check its spelling")
        }))
    }

    /// The rule that a directive names. If there is none, that is an error.
    pub(crate) fn rule(
        &self,
        grammar: &Grammar,
        name: &Name,
        report: &mut Report,
    ) -> Option<RuleId> {
        let found = self.rules.get(&name.text).copied();
        let found = found.ok_or_else(|| undefined_rule(grammar, name, report));
        report.take(found)
    }

    /// Like [`Names::rule`], but the name of a rule with parameters stands for all its uses.
    pub(crate) fn rules(&self, grammar: &Grammar, name: &Name, report: &mut Report) -> Vec<RuleId> {
        if self.rules.contains_key(&name.text) || !is_parameterised(grammar, &name.text) {
            return Vec::from_iter(self.rule(grammar, name, report));
        }
        grammar
            .rule_ids()
            .filter(|id| grammar.rules[id.index()].plain_name() == name.text)
            .collect()
    }

    pub(super) fn find_or_add(&mut self, grammar: &mut Grammar, mention: &Mention) -> TerminalId {
        self.find(mention).unwrap_or_else(|| {
            // A grammar with more terminals than ids is refused, so the last id may repeat.
            let (key, id) = (
                self.key(mention),
                TerminalId(u16::try_from(grammar.terminals.len()).unwrap_or(u16::MAX)),
            );
            let (text, span) = (mention.name.text.clone(), mention.name.span);
            let bare = mention.spelling == Spelling::Bare;
            grammar.terminals.push(Terminal {
                kind: key.0,
                text,
                span,
                bare,
                ..Terminal::default()
            });
            self.ids.insert(key, id);
            id
        })
    }

    pub(super) fn declare(
        &mut self,
        grammar: &mut Grammar,
        declared: &TerminalDeclaration,
        report: &mut Report,
    ) {
        let id = self.find_or_add(grammar, &declared.symbol);
        let span = declared.symbol.name.span;
        if let Some(alias) = &declared.alias
            && let Some(other) =
                self.aliases.insert(alias.text.clone(), id).filter(|&other| other != id)
        {
            report.add(Diagnostic::redefined(
                &format!("`{}`", alias.text),
                alias.span,
                grammar.terminals[other.index()].span,
            ));
        }
        if let Some(action) = &declared.action {
            set_action(grammar, id, action, report);
        }
        let terminal = &mut grammar.terminals[id.index()];
        if terminal.kind == TerminalKind::Reserved && declared.pattern.is_some()
            || declared.symbol.spelling == Spelling::Class && terminal.text == "keyword"
        {
            let error = Diagnostic::error(
                Code::Redefined,
                span,
                format!("`{}` has a fixed meaning", terminal.written()),
            );
            report.add(error.help("choose another name"));
            return;
        }
        if declared.pattern.is_some() && terminal.pattern.is_some()
            || declared.node.is_some() && terminal.node.is_some()
        {
            report.add(Diagnostic::redefined(
                &format!("`{}`", terminal.written()),
                span,
                terminal.span,
            ));
        }
        terminal.pattern = terminal.pattern.take().or_else(|| declared.pattern.clone());
        terminal.until = terminal.until.take().or_else(|| declared.until.clone());
        terminal.node = terminal.node.take().or_else(|| declared.node.clone());
        terminal.alias = terminal.alias.take().or_else(|| declared.alias.clone());
        terminal.doc += &declared.doc;
        terminal.reserved |= declared.reserved;
    }
}

pub(super) fn is_parameterised(grammar: &Grammar, name: &str) -> bool {
    grammar.rules.iter().any(|rule| rule.instance_of.as_deref() == Some(name))
}

fn set_action(grammar: &mut Grammar, id: TerminalId, call: &Call, report: &mut Report) {
    let Grammar { terminals, token_actions: actions, .. } = grammar;
    let terminal = &mut terminals[id.index()];
    let unsupported = |what: &str| Diagnostic::unsupported(call.span, what, "remove it");
    if !call.arguments.is_empty() {
        report.add_downgradable(unsupported("arguments to a token action"));
    }
    let action = match (&*call.name.text, terminal.kind) {
        // These actions only restate what such a terminal does anyway.
        ("lookup" | "error", TerminalKind::Reserved) | ("lookup", TerminalKind::Semantic) => return,
        (_, TerminalKind::Reserved | TerminalKind::Semantic) => {
            return report.add_downgradable(unsupported(&format!(
                "a token action on `{}`, which no pattern matches",
                terminal.written()
            )));
        }
        ("lookup", _) => return terminal.lookup = true,
        ("ignore", _) => TokenAction::Ignore,
        ("error", _) => TokenAction::Error,
        (name, _) => {
            let index =
                actions.iter().position(|known| known.written == name).unwrap_or_else(|| {
                    actions.push(Named::new(snake_case(name), name, call.name.span));
                    actions.len() - 1
                });
            actions[index].document("", format!("{} => {name}()", terminal.written()));
            TokenAction::User(ActionId(index as u16))
        }
    };
    if terminal.action.replace(action).is_some_and(|old| old != action) {
        report.add(Diagnostic::redefined(
            &format!("the action of `{}`", terminal.written()),
            call.span,
            terminal.span,
        ));
    }
}

pub(super) fn undefined_rule(grammar: &Grammar, name: &Name, report: &Report) -> Diagnostic {
    let rules = grammar.rules.iter().map(|rule| rule.plain_name());
    let near =
        (!report.is_full_of(Code::UndefinedRule)).then(|| nearest(&name.text, rules)).flatten();
    // Under `lenient` the name is a keyword, and a rule with parameters would need arguments.
    let can_replace =
        |near: &&str| !report.lenient && grammar.rules.iter().any(|rule| rule.name.text == *near);
    let help = match near {
        Some(near) => format!("did you mean `{near}`? For a keyword, write \"{}\"", name.text),
        None => {
            format!("define it, as in `{0} -> …;`, or write \"{0}\" for a keyword", name.text)
        }
    };
    Diagnostic::error(Code::UndefinedRule, name.span, format!("there is no rule `{}`", name.text))
        .help(help)
        .respelled(name.span, &name.text, near.filter(can_replace))
}
