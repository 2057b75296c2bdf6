//! Translates the parser rules.

use std::collections::{HashMap, HashSet};

use tbnf_grammar::{pascal_case, snake_case};

use super::model::{Alternative, Item, Rule, RuleId, Rules};
use super::names::Names;
use super::syntax::{self, Element, Form, Grammar, Parsed, Place, Remark, Times, is_token_name};
use super::terminals::{TerminalId, Terminals};

/// A set of more tokens gets a rule of its own, unless it has a label.
const LARGEST_GROUP: usize = 6;

/// A field of such a name would hide the method that every node has.
const NODE_METHODS: [&str; 9] =
    ["children", "error", "id", "kind", "label", "parent", "span", "text", "value"];

struct Translator<'a> {
    terminals: &'a mut Terminals,
    literals: &'a HashMap<Vec<u32>, String>,
    remarks: &'a mut Vec<Remark>,
    ids: HashMap<&'a str, RuleId>,
    /// Nodes and rules both give types.
    types: Names,
    /// The rules that are added after the grammar's own.
    helpers: Vec<Rule>,
    /// Of the rule at hand: its name, its labels, and whether the result has it.
    rule: &'a str,
    fields: Names,
    is_reached: bool,
}

fn is_end(element: &Element) -> bool {
    matches!(&element.form, Form::Name(name) if name == "EOF")
}

fn mentions(rule: &syntax::Rule) -> Vec<&str> {
    let mut names = Vec::new();
    rule.each(&mut |element| {
        names.extend(if let Form::Name(name) = &element.form { Some(&**name) } else { None })
    });
    names
}

/// Without a wish, these are the rules that have `EOF` and that no other rule uses.
fn starts<'g>(rules: &[&'g syntax::Rule], wanted: Option<&str>) -> Vec<&'g syntax::Rule> {
    let others = |rule: &&'g syntax::Rule| {
        mentions(rule).into_iter().filter(|name| *name != rule.name).collect::<Vec<_>>()
    };
    let used: HashSet<_> = rules.iter().flat_map(others).collect();
    let is_wanted = |rule: &&syntax::Rule| match wanted {
        Some(name) => rule.name == name,
        None => !used.contains(&*rule.name) && mentions(rule).contains(&"EOF"),
    };
    let found = Vec::from_iter(rules.iter().copied().filter(is_wanted));
    if found.is_empty() { rules[..1].to_vec() } else { found }
}

pub(super) fn translate(
    grammar: &Grammar,
    start: Option<&str>,
    terminals: &mut Terminals,
    literals: &HashMap<Vec<u32>, String>,
    remarks: &mut Vec<Remark>,
) -> Parsed<Rules> {
    let written = Vec::from_iter(grammar.parser_rules());
    if written.is_empty() {
        return Err(grammar.at.error("this grammar has no parser rule"));
    }
    let ids: HashMap<_, _> =
        written.iter().zip(0..).map(|(rule, id)| (&*rule.name, RuleId(id))).collect();
    let starts = Vec::from_iter(starts(&written, start).iter().map(|rule| ids[&*rule.name]));
    let (mut is_reached, mut is_used) = (vec![false; written.len()], vec![false; written.len()]);
    let mut pending = starts.clone();
    while let Some(RuleId(index)) = pending.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            for &id in mentions(written[index]).into_iter().filter_map(|name| ids.get(name)) {
                is_used[id.0] = true;
                pending.push(id);
            }
        }
    }
    let (mut types, fields) = (Names::new(pascal_case), Names::new(snake_case));
    let names = Vec::from_iter(written.iter().map(|rule| types.of(&rule.name)));
    let helpers = Vec::new();
    let mut translator = Translator {
        terminals,
        literals,
        remarks,
        ids,
        types,
        helpers,
        rule: "",
        fields,
        is_reached: true,
    };
    let mut all = Vec::new();
    for (index, (rule, name)) in written.into_iter().zip(names).enumerate() {
        (translator.rule, translator.is_reached) = (&rule.name, is_reached[index]);
        let alternatives = translator.alternatives(rule, !is_used[index])?;
        if !is_reached[index] {
            let message =
                format!("no start rule leads to `{}`, so it is kept as a comment", rule.name);
            translator.remarks.push(rule.at.warning(message));
        }
        all.push(Rule {
            name,
            comments: rule.comments.clone(),
            alternatives,
            is_reached: is_reached[index],
        });
    }
    all.append(&mut translator.helpers);
    Ok(Rules { all, starts })
}

impl Translator<'_> {
    fn alternatives(&mut self, rule: &syntax::Rule, is_top: bool) -> Parsed<Vec<Alternative>> {
        self.fields = Names::new(snake_case);
        let mut used: HashSet<_> = mentions(rule)
            .into_iter()
            .filter(|name| !is_token_name(name))
            .map(snake_case)
            .collect();
        rule.each(&mut |element| used.extend(element.label.as_deref().map(snake_case)));
        let mut all = Vec::<Alternative>::new();
        for written in &rule.alternatives {
            let ends_input = is_top && written.elements.last().is_some_and(is_end);
            let elements = &written.elements[..written.elements.len() - usize::from(ends_input)];
            let node = Some(self.types.of(written.label.as_ref().unwrap_or(&rule.name)));
            let (mut items, comments) = (self.sequence(elements)?, written.comments.clone());
            if !matches!(&items[..], [only] if only.is_one_token()) {
                items.iter_mut().for_each(|item| self.label_tokens(item, &used));
            }
            let is_alike = |own: &&mut Alternative| {
                own.items.iter().map(Item::unlabelled).eq(items.iter().map(Item::unlabelled))
            };
            if let Some(first) = all.iter_mut().find(is_alike) {
                first.comments.beside.extend(comments.into_lines());
                self.remarks.push(
                    written
                        .at
                        .warning("an earlier alternative is the same, so this one is left out"),
                );
                continue;
            }
            let (groups_right, at) = (written.groups_right, written.at);
            all.push(Alternative {
                items,
                node,
                groups_right,
                ends_input,
                level: None,
                comments,
                at,
            });
        }
        Ok(all)
    }

    /// ANTLR has a method for each token, and TBNF only for one with a label. `taken` has the fields
    /// that rules and the grammar's own labels give.
    fn label_tokens(&mut self, item: &mut Item, taken: &HashSet<String>) {
        match item {
            Item::Terminal(id) if self.terminals[*id].has_content => {
                let name = snake_case(&self.terminals[*id].token);
                let is_taken = taken.contains(&name) || NODE_METHODS.contains(&&*name);
                let label = if is_taken { name + "_token" } else { name };
                *item = Item::Labelled(self.fields.of(&label), item.clone().into());
            }
            Item::Group(all) => {
                all.iter_mut().flatten().for_each(|own| self.label_tokens(own, taken))
            }
            Item::Repeat(inner, _) => self.label_tokens(inner, taken),
            _ => {}
        }
    }

    fn sequence(&mut self, elements: &[Element]) -> Parsed<Vec<Item>> {
        elements.iter().map(|element| self.item(element)).collect()
    }

    fn item(&mut self, element: &Element) -> Parsed<Item> {
        let Element { form, label, at } = element;
        let item = match form {
            Form::Name(name) if !is_token_name(name) => {
                let id = self.ids.get(&**name);
                Item::Rule(*id.ok_or_else(|| at.error(format!("there is no rule `{name}`")))?)
            }
            Form::Block(alternatives) => {
                let mut all = alternatives
                    .iter()
                    .map(|own| self.sequence(own))
                    .collect::<Parsed<Vec<_>>>()?;
                match &mut all[..] {
                    [only] if only.len() == 1 => only.remove(0),
                    _ => Item::Group(
                        all.into_iter()
                            .flat_map(|items| match &items[..] {
                                [Item::Group(inner)] => inner.clone(),
                                _ => vec![items],
                            })
                            .collect(),
                    ),
                }
            }
            Form::Repeat { body, times, is_lazy: false } => {
                Item::Repeat(self.item(body)?.into(), *times)
            }
            Form::Repeat { body, times, .. } => {
                let body = self.item(body)?;
                self.lazy(body, *times, *at)
            }
            _ => {
                let members = self.tokens(element)?;
                let mut choices =
                    Vec::from_iter(members.into_iter().map(|id| vec![Item::Terminal(id)]));
                match choices.len() {
                    0 => return Err(at.error("this leaves no token")),
                    1 => choices.remove(0).remove(0),
                    size if size <= LARGEST_GROUP || label.is_some() => Item::Group(choices),
                    _ => {
                        let name = match form {
                            Form::Name(name) => snake_case(name),
                            Form::Wildcard => "any_token".to_owned(),
                            _ => format!("{}_token", self.rule),
                        };
                        self.helper(&name, *at, |_| vec![vec![Item::Group(choices)]])
                    }
                }
            }
        };
        Ok(match label {
            Some(label) => Item::Labelled(self.fields.of(label), item.into()),
            None => item,
        })
    }

    fn tokens(&mut self, Element { form, at, .. }: &Element) -> Parsed<Vec<TerminalId>> {
        let (mut unheard, literals) = (Vec::new(), self.literals);
        let remarks = if self.is_reached { &mut *self.remarks } else { &mut unheard };
        match form {
            Form::Name(name) if is_token_name(name) => {
                Ok(self.terminals.of_token(name, *at, remarks))
            }
            Form::Literal(text) => Ok(self.terminals.of_token(&literals[text], *at, remarks)),
            Form::Wildcard => Ok(self.terminals.with_text().collect()),
            Form::Not(inner) => {
                let excluded = self.tokens(inner)?;
                Ok(self.terminals.with_text().filter(|id| !excluded.contains(id)).collect())
            }
            Form::Block(alternatives) if alternatives.iter().all(|own| own.len() == 1) => {
                let sets = alternatives.iter().map(|own| self.tokens(&own[0]));
                Ok(sets.collect::<Parsed<Vec<_>>>()?.concat())
            }
            _ => Err(at.error("expected a token, or a choice of tokens")),
        }
    }

    /// Under `%ordered` the earlier alternative wins, so the empty one comes first.
    fn lazy(&mut self, body: Item, times: Times, at: Place) -> Item {
        if times == Times::Optional {
            return Item::Group(vec![Vec::new(), vec![body]]);
        }
        let (name, first) =
            (format!("{}_fewest", self.rule), (times == Times::Some).then(|| body.clone()));
        self.helper(&name, at, |own| vec![Vec::from_iter(first), vec![body, Item::Rule(own)]])
    }

    /// A rule that makes no node.
    fn helper(
        &mut self,
        name: &str,
        at: Place,
        define: impl FnOnce(RuleId) -> Vec<Vec<Item>>,
    ) -> Item {
        let fresh = RuleId(self.ids.len() + self.helpers.len());
        let bodies = define(fresh);
        let is_same = |known: &Rule| known.alternatives.iter().map(|own| &own.items).eq(&bodies);
        if let Some(index) =
            self.helpers.iter().position(|known| is_same(known) && known.is_reached)
        {
            return Item::Rule(RuleId(self.ids.len() + index));
        }
        let alternatives =
            bodies.into_iter().map(|items| Alternative { items, at, ..Alternative::default() });
        let (name, is_reached) = (self.types.fresh(name), self.is_reached);
        self.helpers.push(Rule {
            name,
            comments: Vec::new(),
            alternatives: alternatives.collect(),
            is_reached,
        });
        Item::Rule(fresh)
    }
}
