//! Collects the rules with parameters, or *templates*, and decides which are written out in place.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::item::{self, Item};
use crate::notation::syntax::{Alternative, File, Name, Rule, Spelling, TreeMode, Use};
use crate::support::Graph;
use crate::support::names::nearest;

pub(super) struct Template {
    /// All the rules with its head.
    pub(super) definitions: Vec<Rule>,
    pub(super) is_in_place: bool,
}

impl Template {
    pub(super) fn name(&self) -> &Name {
        &self.definitions[0].name
    }
}

pub(super) struct Templates {
    pub(super) all: Vec<Template>,
    numbers: HashMap<String, usize>,
    pub(super) plain_rules: HashSet<String>,
}

/// Calls `visit` on each symbol, and on those in its arguments.
fn each_use(items: &[Item<Use>], visit: &mut dyn FnMut(&Use)) {
    for used in item::leaves(items) {
        visit(used);
        each_use(&used.arguments, visit);
    }
}

/// Whether an alternative does nothing but pass on what its symbols yield.
fn only_passes_on(
    Alternative { items, annotations: written }: &Alternative,
    mode: TreeMode,
) -> bool {
    let makes_node = match mode {
        TreeMode::Named => false,
        TreeMode::Syntax => !matches!(items[..], [Item::Leaf(_)]),
        TreeMode::Derivation => true,
    };
    !(makes_node || written.reversed || written.preferred) && written.span == written.body
}

impl Templates {
    pub(super) fn new(file: &File, report: &mut Report) -> Self {
        let (mut all, mut numbers) = (Vec::<Template>::new(), HashMap::new());
        let mut heads: HashMap<&str, &Rule> = HashMap::new();
        for rule in &file.rules {
            let first = *heads.entry(&rule.name.text).or_insert(rule);
            if first.parameters.len() != rule.parameters.len() {
                let message =
                    format!("`{}` has a different number of parameters here", rule.name.text);
                let error = Diagnostic::error(Code::Redefined, rule.name.span, message);
                report
                    .add(error.label(first.name.span, "first here").help("rename one of the two"));
            }
            let mut seen = HashMap::new();
            for Name { text, span } in &rule.parameters {
                if let Some(first) = seen.insert(text, *span) {
                    report.add(Diagnostic::redefined(
                        &format!("the parameter `{text}`"),
                        *span,
                        first,
                    ));
                }
            }
            if !rule.parameters.is_empty() {
                let number = *numbers.entry(rule.name.text.clone()).or_insert_with(|| {
                    all.push(Template { definitions: Vec::new(), is_in_place: true });
                    all.len() - 1
                });
                all[number].definitions.push(rule.clone());
            }
        }
        let plain_rules = heads
            .into_keys()
            .filter(|name| !numbers.contains_key(*name))
            .map(str::to_owned)
            .collect();
        let mut templates = Templates { all, numbers, plain_rules };
        templates.check_uses(file, report);
        templates.choose_places(file);
        templates
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn number(&self, used: &Use) -> Option<usize> {
        self.numbers
            .get(&used.symbol.name.text)
            .copied()
            .filter(|_| used.symbol.spelling == Spelling::Bare)
    }

    /// Checks each use as it is written, so that one mistake is not reported for each copy.
    fn check_uses(&self, file: &File, report: &mut Report) {
        for rule in &file.rules {
            let mut check = |used: &Use| {
                let is_parameter =
                    rule.parameters.iter().any(|name| name.text == used.symbol.name.text);
                if !used.arguments.is_empty() && !is_parameter {
                    report.take(self.find(used));
                }
            };
            rule.alternatives
                .iter()
                .for_each(|alternative| each_use(&alternative.items, &mut check));
        }
        for name in &file.starts {
            if name.text.contains('!') || self.numbers.contains_key(&name.text) {
                let error = Diagnostic::error(
                    Code::Misplaced,
                    name.span,
                    "a start rule cannot have parameters",
                );
                report.add(error.help("add a plain rule that uses it, and start with that"));
            }
        }
    }

    /// The number of the template that `used` names, if it has the right number of arguments.
    pub(super) fn find(&self, used: &Use) -> Result<usize, Diagnostic> {
        let name = &used.symbol.name.text;
        let Some(number) = self.number(used) else {
            if self.plain_rules.contains(name) {
                let error = Diagnostic::error(
                    Code::BadArguments,
                    used.span,
                    format!("`{name}` has no parameters"),
                );
                return Err(
                    error.help(format!("write `{name}`, or define it as `{name}!(X) -> …`"))
                );
            }
            let near = nearest(name, self.all.iter().map(|template| &*template.name().text));
            let help = match near {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("define it, as in `{name}!(X) -> …;`"),
            };
            let message = format!("there is no rule `{name}`");
            return Err(Diagnostic::error(Code::UndefinedRule, used.symbol.name.span, message)
                .help(help)
                .respelled(used.symbol.name.span, name, near));
        };
        let definition = &self.all[number].definitions[0];
        let (wanted, given) = (definition.parameters.len(), used.arguments.len());
        if wanted == given {
            return Ok(number);
        }
        let message = format!(
            "`{name}` takes {wanted} argument{}, not {given}",
            if wanted == 1 { "" } else { "s" }
        );
        Err(Diagnostic::error(Code::BadArguments, used.span, message)
            .label(definition.name.span, "defined here")
            .help(format!("write `{}`", head(definition))))
    }

    fn choose_places(&mut self, file: &File) {
        let mut edges = Vec::new();
        for (user, template) in (0..).zip(&self.all) {
            for alternative in template.definitions.iter().flat_map(|rule| &rule.alternatives) {
                let mut add =
                    |used: &Use| edges.extend(self.number(used).map(|used| (user, used as u32)));
                each_use(&alternative.items, &mut add);
            }
        }
        let components = Graph::new(self.all.len(), &edges).components();
        for (user, used) in edges {
            self.all[user as usize].is_in_place &=
                components[user as usize] != components[used as usize];
        }
        // A directive can only speak of a rule that is there.
        let values = file.values.iter().chain(&file.enums).flat_map(|group| &group.rules);
        let looking = file.lookahead.iter().flat_map(|request| &request.rules);
        for name in
            values.chain(looking).chain(file.display_names.iter().map(|shown| &shown.symbol.name))
        {
            if let Some(&number) =
                name.text.split('!').next().and_then(|name| self.numbers.get(name))
            {
                self.all[number].is_in_place = false;
            }
        }
        let mode = file.tree_mode.unwrap_or_default();
        for template in &mut self.all {
            let mut alternatives = template.definitions.iter().flat_map(|rule| &rule.alternatives);
            template.is_in_place &=
                alternatives.all(|alternative| only_passes_on(alternative, mode));
        }
    }
}

/// A rule's name with its parameters.
pub(super) fn head(rule: &Rule) -> String {
    let parameters: Vec<_> = rule.parameters.iter().map(|name| &*name.text).collect();
    match &parameters[..] {
        [] => rule.name.text.clone(),
        _ => format!("{}!({})", rule.name.text, parameters.join(", ")),
    }
}
