//! Turns left recursion into precedence.
//!
//! In ANTLR an earlier alternative binds tighter, and that holds within its rule alone. In TBNF a
//! terminal has one level for the whole grammar. So levels are first given freely, and each conflict
//! that they settle is then compared with what ANTLR does. A terminal that settles one wrongly loses its
//! level. Its conflicts are left to `%ordered`, for which the looser alternatives are put first.

use std::collections::{HashMap, HashSet};

use tbnf_grammar::{snake_case, unique};

use super::model::{Alternative, Item, RuleId, Rules};
use super::neighbours::{Neighbours, TerminalSet};
use super::syntax::Place;
use super::terminals::{TerminalId, Terminals};

/// A rule, and the index of one of its alternatives.
pub(super) type AlternativeId = (RuleId, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Primary,
    Prefix,
    Infix,
    Suffix,
}

struct Operator {
    shape: Shape,
    /// What comes after the left operand, or else first.
    first: TerminalSet,
    /// What it can go on with where it can also end.
    extensions: TerminalSet,
}

struct OperatorRule {
    id: RuleId,
    /// By alternative.
    operators: Vec<Operator>,
    /// The operators that can also close or separate operands.
    closers: TerminalSet,
}

#[derive(Clone, Default)]
pub(super) struct Level {
    pub(super) terminals: Vec<TerminalId>,
    /// The names that `%prec` uses for it.
    pub(super) words: Vec<String>,
    pub(super) groups_right: bool,
}

/// How precedence has settled a conflict.
pub(super) struct Ruling {
    pub(super) terminal: TerminalId,
    pub(super) ending: AlternativeId,
    /// The operators that go on from the end of that alternative. `None` if something else goes on too.
    pub(super) continuing: Option<Vec<AlternativeId>>,
    pub(super) shifts: bool,
    /// Another alternative may need the operand to go on.
    pub(super) cuts_short: bool,
}

pub(super) struct Operators {
    rules: Vec<OperatorRule>,
    without_level: TerminalSet,
    /// Other alternatives that end in an operand, and must let it take every operator.
    open: HashSet<AlternativeId>,
}

fn shape(rule: RuleId, Alternative { items, node, .. }: &Alternative) -> Shape {
    let [first, .., last] = &items[..] else { return Shape::Primary };
    match [first, last].map(|item| *item.unlabelled() == Item::Rule(rule) && node.is_some()) {
        [true, true] => Shape::Infix,
        [true, false] => Shape::Suffix,
        [false, true] => Shape::Prefix,
        [false, false] => Shape::Primary,
    }
}

impl Shape {
    fn has_left_operand(self) -> bool {
        matches!(self, Shape::Infix | Shape::Suffix)
    }

    fn has_right_operand(self) -> bool {
        matches!(self, Shape::Infix | Shape::Prefix)
    }
}

impl Operators {
    pub(super) fn new(rules: &Rules) -> Self {
        let is_recursive = |id: &RuleId| {
            rules[*id].alternatives.iter().any(|own| shape(*id, own).has_left_operand())
        };
        let ids = Vec::from_iter(rules.reached().map(|(id, _)| id).filter(is_recursive));
        let (neighbours, mut without_level) = (Neighbours::new(rules), TerminalSet::new());
        let mut all = Vec::new();
        for (&id, follow) in ids.iter().zip(neighbours.follows(&ids)) {
            let operator = |alternative: &Alternative| {
                let (shape, items) = (shape(id, alternative), &alternative.items);
                let first =
                    neighbours.first(&items[usize::from(shape.has_left_operand())..]).terminals;
                Operator { shape, first, extensions: neighbours.extensions(items) }
            };
            let operators = Vec::from_iter(rules[id].alternatives.iter().map(operator));
            // A terminal that begins an operand is an operator wherever it can be, as in `a - b`.
            let closers = &follow - &neighbours.first(&[Item::Rule(id)]).terminals;
            for (index, own) in
                operators.iter().enumerate().filter(|(_, own)| own.shape.has_left_operand())
            {
                // A level lets an operand take the terminal at once, though something outside may need it.
                let can_win =
                    operators[index + 1..].iter().any(|looser| looser.shape.has_right_operand());
                let needed = if own.shape == Shape::Suffix { &follow } else { &closers };
                without_level.extend(own.first.intersection(needed).filter(|_| can_win));
            }
            all.push(OperatorRule { id, operators, closers });
        }
        // The rule with the most operators has the first choice of levels.
        all.sort_by_key(|rule| std::cmp::Reverse(rule.operators.len()));
        Operators { rules: all, without_level, open: HashSet::new() }
    }

    /// The precedence lines, loosest first. Alternatives get the `%prec` that they need.
    pub(super) fn levels(&self, rules: &mut Rules, terminals: &Terminals) -> Vec<Level> {
        let mut taken: HashSet<_> = terminals
            .all
            .iter()
            .flat_map(|own| [&*own.name, own.written.trim_matches(['"', '\''])])
            .map(str::to_ascii_uppercase)
            .collect();
        let mut word = |name: &str| {
            let word = unique(&snake_case(name).to_ascii_uppercase(), |word| taken.contains(word));
            taken.insert(word.clone());
            word
        };
        let mut levels = Vec::<Level>::new();
        if !self.open.is_empty() {
            let open = word("open");
            self.open.iter().for_each(|&(rule, index)| {
                rules.all[rule.0].alternatives[index].level = Some(open.clone())
            });
            levels.push(Level { words: vec![open], groups_right: true, ..Level::default() });
        }
        let lowest = levels.len();
        for OperatorRule { id, operators, .. } in &self.rules {
            let has_sign = |own: &Operator| {
                own.shape.has_left_operand() && !own.first.is_subset(&self.without_level)
            };
            if !operators.iter().any(|own| own.shape.has_right_operand())
                || !operators.iter().any(has_sign)
            {
                continue;
            }
            let (mut next, name) = (lowest, rules[*id].name.clone());
            for (own, alternative) in operators.iter().zip(&mut rules.all[id.0].alternatives).rev()
            {
                let signs = own
                    .first
                    .difference(&self.without_level)
                    .filter(|_| own.shape.has_left_operand());
                let (signs, level_of) = (Vec::from_iter(signs.copied()), |sign| {
                    levels.iter().position(|level| level.terminals.contains(sign))
                });
                let fresh =
                    Vec::from_iter(signs.iter().filter(|sign| level_of(sign).is_none()).copied());
                if signs.is_empty() && !own.shape.has_right_operand() {
                    continue;
                }
                let known = signs.iter().filter_map(level_of).find(|&index| index >= next);
                let index = known.unwrap_or(next);
                if known.is_none() {
                    let groups_right = alternative.groups_right && own.shape == Shape::Infix
                        || own.shape == Shape::Prefix;
                    levels.insert(index, Level { groups_right, ..Level::default() });
                }
                let level = &mut levels[index];
                level.terminals.extend(fresh);
                next = index + 1;
                let has_all = own.first.iter().all(|sign| level.terminals.contains(sign));
                let is_plain =
                    matches!(&alternative.items[..], [_, sign, _] if sign.is_one_token());
                if own.shape.has_right_operand()
                    && !(own.shape == Shape::Infix && is_plain && has_all)
                {
                    alternative.level = Some(match level.terminals.first() {
                        Some(&sign) => terminals[sign].written.clone(),
                        None => {
                            let usual = if own.shape == Shape::Prefix { "prefix" } else { "infix" };
                            level.words.push(word(
                                alternative
                                    .node
                                    .as_ref()
                                    .filter(|node| **node != name)
                                    .map_or(usual, |node| node),
                            ));
                            level.words[level.words.len() - 1].clone()
                        }
                    });
                }
            }
        }
        levels.retain(|level| !level.terminals.is_empty() || !level.words.is_empty());
        levels
    }

    /// Takes back what ANTLR would settle otherwise, and says whether there was anything.
    pub(super) fn correct(&mut self, rules: &Rules, rulings: &[Ruling]) -> bool {
        let by_id: HashMap<_, _> = self.rules.iter().map(|rule| (rule.id, rule)).collect();
        let (mut is_changed, earlier) = (false, self.open.clone());
        for Ruling { terminal, ending, continuing, shifts, cuts_short } in rulings {
            let taker =
                continuing.as_ref().and_then(|all| Some((by_id.get(&all.first()?.0)?, all)));
            let is_right = taker.is_some_and(|(rule, all)| {
                if ending.0 == rule.id && rule.operators[ending.1].shape.has_right_operand() {
                    let groups_right = rules[rule.id].alternatives[ending.1].groups_right
                        || rule.operators[ending.1].shape == Shape::Prefix;
                    return !cuts_short
                        && all.iter().all(|&(_, index)| {
                            *shifts == (index < ending.1 || index == ending.1 && groups_right)
                        });
                }
                let is_operator = by_id
                    .get(&ending.0)
                    .is_some_and(|own| own.operators[ending.1].shape.has_right_operand());
                if rule.closers.contains(terminal)
                    || *shifts
                    || is_operator
                    || earlier.contains(ending)
                {
                    return *shifts && !rule.closers.contains(terminal);
                }
                is_changed |= self.open.insert(*ending);
                true
            });
            is_changed |= !is_right && self.without_level.insert(*terminal);
        }
        is_changed
    }

    /// The operators with `<assoc=right>` that have lost their level.
    pub(super) fn ungrouped(&self, rules: &Rules) -> impl Iterator<Item = Place> {
        let all = self
            .rules
            .iter()
            .flat_map(|rule| rule.operators.iter().zip(&rules[rule.id].alternatives));
        all.filter(|(own, written)| {
            own.shape == Shape::Infix
                && written.groups_right
                && !own.first.is_disjoint(&self.without_level)
        })
        .map(|(_, written)| written.at)
    }

    /// The infix operators that begin like an earlier one, which ANTLR prefers and `%ordered` does not.
    pub(super) fn repeated(&self, rules: &Rules) -> Vec<Place> {
        let mut places = Vec::new();
        for rule in &self.rules {
            let mut signs = TerminalSet::new();
            for (own, written) in rule.operators.iter().zip(&rules[rule.id].alternatives) {
                // Between two operands with no sign, the second one's first token is the operator.
                let is_plain = match &written.items[..] {
                    [_, sign, _] => sign.is_one_token(),
                    items => items.len() == 2,
                };
                if own.shape == Shape::Infix && is_plain {
                    places.extend((!own.first.is_disjoint(&signs)).then_some(written.at));
                    signs.extend(&own.first);
                }
            }
        }
        places
    }

    /// Sorts the alternatives for `%ordered`, which compares two trees from the top down.
    pub(super) fn order(&self, rules: &mut Rules) {
        for OperatorRule { id, operators, .. } in &self.rules {
            let is_primary = |index: &usize| operators[*index].shape == Shape::Primary;
            let (primaries, mut order): (Vec<_>, Vec<_>) =
                (0..operators.len()).partition(is_primary);
            order.reverse();
            let signs = operators.iter().filter(|own| own.shape.has_left_operand());
            let signs: TerminalSet = signs.flat_map(|own| own.first.clone()).collect();
            let is_open = |index: usize| !operators[index].extensions.is_disjoint(&signs);
            order.sort_by_key(|&index| {
                let own = &operators[index];
                !(own.shape == Shape::Suffix
                    && is_open(index)
                    && own.first.is_disjoint(&self.without_level))
            });
            // A suffix such as `join source` then nests to the right, unless an infix needs the order.
            let has_level = |own: &Operator| own.first.is_disjoint(&self.without_level);
            let nests = |own: &Operator| {
                own.shape == Shape::Suffix && !own.extensions.is_disjoint(&own.first)
            };
            let primaries_lead = operators.iter().any(nests)
                && operators.iter().all(|own| own.shape != Shape::Infix || has_level(own));
            // An operand that is open takes as much as it can, and ANTLR tries what can begin an
            // operand in the written order.
            for primary in primaries.into_iter().rev() {
                let must_follow = |&other: &usize| {
                    let rival = &operators[other];
                    other > primary
                        && !rival.shape.has_left_operand()
                        && !rival.first.is_disjoint(&operators[primary].first)
                };
                let end =
                    order.iter().rposition(|other| !is_primary(other)).map_or(0, |last| last + 1);
                let at = if primaries_lead || is_open(primary) { 0 } else { end };
                order.insert(
                    order.iter().position(must_follow).map_or(at, |other| other.min(at)),
                    primary,
                );
            }
            let alternatives = &mut rules.all[id.0].alternatives;
            *alternatives = order.into_iter().map(|index| alternatives[index].clone()).collect();
        }
    }
}
