//! Writes the translated grammar.

use std::collections::BTreeSet;

use super::model::{Alternative, Item, RuleId, Rules};
use super::operators::{AlternativeId, Level};
use super::syntax::Times;
use super::terminals::{TerminalId, Terminals};
use super::tokens_text;
use crate::import::text::Text;

/// A longer name has its alternatives on the lines below it.
const LONGEST_HEAD: usize = 14;

pub(super) struct Translation<'a> {
    pub(super) header: &'a [String],
    pub(super) footer: &'a [String],
    pub(super) terminals: &'a Terminals,
    pub(super) used: &'a BTreeSet<TerminalId>,
    pub(super) rules: Rules,
    pub(super) levels: Vec<Level>,
    pub(super) is_ordered: bool,
}

pub(super) struct Written {
    pub(super) text: String,
    /// Where the line of each alternative begins.
    starts: Vec<(usize, AlternativeId)>,
}

impl Written {
    /// The alternative at an offset of the text.
    pub(super) fn origin(&self, offset: usize) -> Option<AlternativeId> {
        Some(self.starts[..self.starts.partition_point(|&(start, _)| start <= offset)].last()?.1)
    }
}

impl Translation<'_> {
    pub(super) fn write(&self) -> Written {
        let (mut text, mut starts, rules) = (Text::default(), Vec::new(), &self.rules);
        text.paragraph(self.header);
        let names = Vec::from_iter(rules.starts.iter().map(|&id| &*rules[id].name));
        let directives = [
            (rules.starts != [RuleId(0)]).then(|| format!("%start {};", names.join(" "))),
            self.is_ordered.then(|| "%ordered;".to_owned()),
            self.terminals.ignores_case.then(|| "%ignore_case;".to_owned()),
        ];
        text.paragraph(&Vec::from_iter(directives.into_iter().flatten()));
        tokens_text::write(self.terminals, self.used, &mut text);
        for Level { terminals, words, groups_right } in &self.levels {
            let signs = terminals.iter().map(|&id| self.terminals[id].written.clone());
            let end = if *groups_right { "} >>;" } else { "} <<;" };
            text.wrapped(
                "{",
                &Vec::from_iter(signs.chain(words.clone()).chain([end.into()])),
                "  ",
            );
            text.line("");
        }
        for id in (0..rules.all.len()).map(RuleId) {
            text.blank_line();
            text.lines(&rules[id].comments);
            if rules[id].is_reached {
                self.rule(id, &mut text, &mut starts);
            } else {
                let mut unused = Text::default();
                self.rule(id, &mut unused, &mut Vec::new());
                unused.finish().lines().for_each(|line| text.line(&format!("// {line}")));
            }
        }
        text.blank_line();
        text.lines(self.footer);
        Written { text: text.finish(), starts }
    }

    fn rule(&self, id: RuleId, text: &mut Text, starts: &mut Vec<(usize, AlternativeId)>) {
        let rule = &self.rules[id];
        // A run of single tokens, or of single rules, reads better as one choice.
        let is_token = |own: &Alternative| match &own.items[..] {
            _ if own.level.is_some() || own.ends_input || !own.comments.beside.is_empty() => None,
            [Item::Terminal(_)] => Some(true),
            [Item::Rule(_)] => Some(false),
            _ => None,
        };
        let runs = rule.alternatives.chunk_by(|a, b| {
            is_token(a).is_some()
                && is_token(a) == is_token(b)
                && a.node == b.node
                && b.comments.above.is_empty()
        });
        let (runs, mut index) = (Vec::from_iter(runs), 0);
        let is_beside = (rule.name.len() <= LONGEST_HEAD
            || matches!(runs[..], [[only]] if only.items.len() == 1))
            && runs[0][0].comments.above.is_empty();
        let margin = " ".repeat(if is_beside && rule.name.len() <= LONGEST_HEAD {
            rule.name.len() + 1
        } else {
            4
        });
        if !is_beside {
            text.line(&rule.name);
        }
        for (number, run) in runs.iter().enumerate() {
            let items = match run {
                [only] => only.items.clone(),
                _ => vec![Item::Group(run.iter().map(|own| own.items.clone()).collect())],
            };
            let (first, mut words) = (&run[0], Vec::new());
            self.sequence(&items, &mut words);
            words.extend(first.ends_input.then(|| "<eof>".to_owned()));
            words.extend(first.level.iter().map(|level| format!(" %prec {level}")));
            let attached =
                if matches!(&items[..], [only] if only.is_one_token()) { "(1)" } else { "" };
            words.extend(first.node.iter().map(|node| format!(" +> {node}{attached}")));
            let mut head = if is_beside && number == 0 {
                format!("{} ->", rule.name)
            } else {
                format!("{margin}->")
            };
            words.last_mut().unwrap_or(&mut head).extend((number + 1 == runs.len()).then_some(';'));
            first
                .comments
                .above
                .iter()
                .for_each(|comment| text.line(&format!("{margin}{comment}")));
            starts.push((text.len(), (id, index)));
            text.wrapped(&head, &words, &format!("{margin}   "));
            text.end_with_comments(&first.comments.beside, &margin);
            index += run.len();
        }
    }

    fn sequence(&self, mut items: &[Item], words: &mut Vec<String>) {
        while let [item, rest @ ..] = items {
            items = rest;
            let separator = rest.first().and_then(|next| separator(item, next));
            self.item(item, words);
            if let Some(separator) = separator {
                let mut signs = Vec::new();
                self.item(separator, &mut signs);
                append(words, &format!("/{}+", signs.join(" ")));
                items = &rest[1..];
            }
        }
    }

    fn item(&self, item: &Item, words: &mut Vec<String>) {
        let first = words.len();
        let (before, after) = match item {
            Item::Terminal(id) => return words.push(self.terminals[*id].written.clone()),
            Item::Rule(id) => return words.push(self.rules[*id].name.clone()),
            Item::Group(alternatives) => {
                self.choices(alternatives, words);
                ("(".to_owned(), ")".to_owned())
            }
            Item::Labelled(label, inner) => {
                self.item(inner, words);
                (format!("{label}="), String::new())
            }
            Item::Repeat(inner, Times::Optional) => {
                match &**inner {
                    Item::Group(alternatives) => self.choices(alternatives, words),
                    other => self.item(other, words),
                }
                ("[".to_owned(), "]".to_owned())
            }
            Item::Repeat(inner, times) => {
                self.item(inner, words);
                match inner.unlabelled() {
                    Item::Repeat(..) => ("(".to_owned(), format!("){}", times.sign())),
                    _ => (String::new(), times.sign().to_string()),
                }
            }
        };
        words.extend((words.len() == first).then(String::new));
        words[first].insert_str(0, &before);
        append(words, &after);
    }

    fn choices(&self, alternatives: &[Vec<Item>], words: &mut Vec<String>) {
        for (index, items) in alternatives.iter().enumerate() {
            let first = words.len();
            self.sequence(items, words);
            match words.get_mut(first).filter(|_| index > 0) {
                Some(word) => word.insert_str(0, "| "),
                None => words.extend((index > 0).then(|| "|".to_owned())),
            }
        }
    }
}

fn append(words: &mut [String], text: &str) {
    words.last_mut().into_iter().for_each(|last| last.push_str(text));
}

/// The `','` of `x (',' x)*`.
fn separator<'i>(item: &Item, next: &'i Item) -> Option<&'i Item> {
    let Item::Repeat(body, Times::Any) = next else { return None };
    let Item::Group(alternatives) = &**body else { return None };
    match &alternatives[..] {
        [only] if matches!(item.unlabelled(), Item::Rule(_) | Item::Terminal(_)) => match &only[..]
        {
            [sign @ Item::Terminal(_), again] if again == item => Some(sign),
            _ => None,
        },
        _ => None,
    }
}
