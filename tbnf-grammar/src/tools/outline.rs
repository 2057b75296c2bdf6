//! A grammar as its author wrote it, for documentation.

use std::collections::HashMap;

use crate::builtin;
use crate::compiled::Compiled;
use crate::diagnostic::Report;
use crate::notation;
use crate::notation::item::{Item, leaves};
use crate::notation::syntax::{self, Associativity, Mention, ModeChange, Spelling, Use};
use crate::resolve::{Terminal, TerminalKind};
use crate::source::{FileId, Sources};

/// The rules, tokens and precedence levels of a grammar.
pub struct Outline {
    /// The start rule first, and then in the order of the files.
    pub rules: Vec<OutlinedRule>,
    /// In the order of their first mention.
    pub tokens: Vec<OutlinedToken>,
    /// From the loosest to the tightest.
    pub levels: Vec<OutlinedLevel>,
    /// Each form of comment, as the opener, `…`, and the closer if it has one.
    pub comments: Vec<String>,
    /// The modes of the lexer.
    pub modes: Vec<OutlinedMode>,
}

/// All the alternatives with one head.
#[derive(Default)]
pub struct OutlinedRule {
    /// Its name.
    pub name: String,
    /// The names of its parameters.
    pub parameters: Vec<String>,
    /// The `///` comments on it and on its alternatives.
    pub comments: Vec<String>,
    /// As the files have it.
    pub text: String,
    /// The items of each alternative.
    pub alternatives: Vec<Vec<Item<OutlinedSymbol>>>,
    /// The other rules that it mentions, each once.
    pub uses: Vec<String>,
}

/// One symbol of an alternative.
#[derive(Clone, PartialEq, Eq)]
pub struct OutlinedSymbol {
    /// As it is written, with its arguments. A literal has no quotes, unless it needs them to be seen.
    pub text: String,
    /// The rule or the class that it names.
    pub target: Option<String>,
    /// It is neither a rule nor a parameter.
    pub is_terminal: bool,
}

/// A terminal.
pub struct OutlinedToken {
    /// As it is written.
    pub name: String,
    /// Its alias.
    pub alias: Option<String>,
    /// `None` for a literal. For a class its pattern, which is empty if the grammar has none.
    pub pattern: Option<String>,
    /// Its `///` comment.
    pub comment: String,
}

/// A `%mode`.
pub struct OutlinedMode {
    /// Its name.
    pub name: String,
    /// Each terminal, with its change of mode.
    pub members: Vec<String>,
}

/// A precedence line.
pub struct OutlinedLevel {
    /// As they are written.
    pub members: Vec<String>,
    /// `left`, `right` or `none`.
    pub associativity: &'static str,
}

impl Outline {
    /// `compiled` must be the result of `sources`.
    pub fn new(sources: &Sources, compiled: &Compiled) -> Self {
        let mut file = notation::parse(sources, FileId::MAIN, false, &mut Report::new(true));
        let grammar = &compiled.grammar;
        let start = grammar.rules[grammar.starts[0].index()].plain_name();
        file.rules.sort_by_key(|rule| (rule.name.text != start, rule.name.span.file));
        let (mut numbers, mut rules) = (HashMap::new(), Vec::new());
        for rule in &file.rules {
            numbers.entry(&*rule.name.text).or_insert_with(|| {
                let parameters = rule.parameters.iter().map(|name| name.text.clone()).collect();
                rules.push(OutlinedRule {
                    name: rule.name.text.clone(),
                    parameters,
                    ..OutlinedRule::default()
                });
                rules.len() - 1
            });
        }
        let tokens: Vec<_> = grammar.own_terminals().map(|(_, terminal)| token(terminal)).collect();
        let mut classes = HashMap::new();
        for class in tokens.iter().filter(|token| token.pattern.is_some()) {
            classes.extend(
                class.alias.iter().chain([&class.name]).map(|name| (&**name, &*class.name)),
            );
        }
        let scope = Scope { rules: &numbers, classes };
        for rule in &file.rules {
            let outlined = &mut rules[numbers[&*rule.name.text]];
            scope.add(rule, outlined);
            outlined.text += &text(rule, sources);
        }
        let level = |level: &syntax::Level| OutlinedLevel {
            members: level.members.iter().map(Mention::written).collect(),
            associativity: match level.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::None => "none",
            },
        };
        let (levels, modes) =
            (file.levels.iter().map(level).collect(), file.modes.iter().map(mode).collect());
        Outline { rules, levels, tokens, comments: comments(&file), modes }
    }
}

/// With a line end, and without the indentation of its first line.
fn text(rule: &syntax::Rule, sources: &Sources) -> String {
    let head = rule.name.span;
    let whole =
        sources.range(rule.alternatives.last().map_or(head, |last| head.to(last.annotations.span)));
    let file = sources[head.file].text();
    let margin = file[..whole.start].rsplit('\n').next().filter(|before| before.trim().is_empty());
    let body = file[whole].replace(&format!("\n{}", margin.unwrap_or("")), "\n");
    format!("{};\n", body.trim_end_matches(';'))
}

fn comments(file: &syntax::File) -> Vec<String> {
    let literal = file.comments.iter().map(|syntax::Comment { opener, closer, nested }| {
        let closer = closer.as_ref().map_or("the end of the line", |closer| &closer.text);
        format!("{} … {closer}{}", opener.text, if *nested { ", nested" } else { "" })
    });
    let patterns = file.pattern_comments.iter().map(|syntax::Skip { pattern, until, .. }| {
        until
            .iter()
            .fold(pattern.text.clone(), |opener, closer| format!("{opener} … {}", closer.text))
    });
    literal.chain(patterns).collect()
}

fn mode(mode: &syntax::Mode) -> OutlinedMode {
    let member = |member: &syntax::ModeMember| {
        member.terminal.written()
            + &match &member.change {
                None => String::new(),
                Some(ModeChange::Pop) => " => pop".to_owned(),
                Some(ModeChange::Push(to)) => format!(" => push({})", to.text),
                Some(ModeChange::Switch(to)) => format!(" => switch({})", to.text),
            }
    };
    OutlinedMode {
        name: mode.name.text.clone(),
        members: mode.members.iter().map(member).collect(),
    }
}

fn token(terminal: &Terminal) -> OutlinedToken {
    let built_in = match &*terminal.text {
        builtin::UNICODE_IDENTIFIER => Some(r"[_\p{XID_Start}]\p{XID_Continue}*"),
        name => builtin::pattern(name),
    };
    let pattern = terminal.pattern.as_ref().map(|pattern| &*pattern.text).or(built_in);
    let until =
        terminal.until.as_ref().map_or(String::new(), |closer| format!(" until {:?}", closer.text));
    OutlinedToken {
        name: terminal.written(),
        alias: terminal.alias.as_ref().map(|alias| alias.text.clone()),
        pattern: (terminal.kind != TerminalKind::Literal)
            .then(|| pattern.unwrap_or("").to_owned() + &until),
        comment: terminal.doc.clone(),
    }
}

struct Scope<'a> {
    rules: &'a HashMap<&'a str, usize>,
    /// By its name or its alias.
    classes: HashMap<&'a str, &'a str>,
}

impl Scope<'_> {
    fn symbol(&self, used: &Use, within: &syntax::Rule) -> OutlinedSymbol {
        let (Mention { spelling, name }, written) = (&used.symbol, used.written());
        let is_bare = *spelling == Spelling::Bare;
        let is_parameter = is_bare && within.parameters.iter().any(|own| own.text == name.text);
        let rule = (is_bare && self.rules.contains_key(&*name.text)).then_some(&*name.text);
        let is_visible = *spelling == Spelling::Literal
            && name.text.chars().all(|c| c.is_ascii_graphic() || c.is_alphanumeric());
        OutlinedSymbol {
            target: rule
                .or(self.classes.get(&*written).copied())
                .filter(|_| !is_parameter)
                .map(str::to_owned),
            text: if is_visible { name.text.clone() } else { written },
            is_terminal: !is_parameter && rule.is_none(),
        }
    }

    fn add(&self, rule: &syntax::Rule, outlined: &mut OutlinedRule) {
        let of_alternatives = rule.alternatives.iter().map(|one| &one.annotations.doc);
        let comments = [&rule.doc].into_iter().chain(of_alternatives);
        outlined.comments.extend(comments.filter(|comment| !comment.is_empty()).cloned());
        for syntax::Alternative { items, .. } in &rule.alternatives {
            outlined.alternatives.push(
                items.iter().map(|item| item.map(&mut |used| self.symbol(used, rule))).collect(),
            );
            let mut pending = leaves(items);
            while let Some(used) = pending.pop() {
                pending.extend(leaves(&used.arguments));
                let symbol = self.symbol(used, rule);
                outlined.uses.extend(
                    symbol.target.filter(|target| !symbol.is_terminal && *target != rule.name.text),
                );
            }
        }
        outlined.uses.sort_unstable();
        outlined.uses.dedup();
    }
}
