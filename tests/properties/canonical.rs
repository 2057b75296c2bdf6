//! Knuth's canonical LR(1) parser, as plainly as it can be written.

use std::collections::{BTreeMap, BTreeSet};

use crate::plain_grammar::{END, Grammar, Symbol};

/// A production, its dot and a lookahead.
type Item = (usize, usize, usize);

#[derive(Clone, Copy)]
enum Action {
    Shift(usize),
    Reduce(usize),
}

pub struct Canonical<'g> {
    grammar: &'g Grammar,
    actions: BTreeMap<(usize, usize), Action>,
    gotos: BTreeMap<(usize, Symbol), usize>,
    pub has_conflict: bool,
    /// How many different sets of items there are, lookaheads aside.
    pub cores: usize,
}

/// The terminals that can begin `symbols` followed by `lookahead`. `firsts` has `END` for "empty".
fn first(firsts: &BTreeSet<(usize, usize)>, symbols: &[Symbol], lookahead: usize) -> Vec<usize> {
    match symbols {
        [] => vec![lookahead],
        [Symbol::Terminal(terminal), ..] => vec![*terminal],
        [Symbol::Rule(rule), rest @ ..] => {
            let own = (0..END).filter(|&terminal| firsts.contains(&(*rule, terminal)));
            own.chain(if firsts.contains(&(*rule, END)) {
                first(firsts, rest, lookahead)
            } else {
                Vec::new()
            })
            .collect()
        }
    }
}

fn closure(
    grammar: &Grammar,
    firsts: &BTreeSet<(usize, usize)>,
    mut pending: Vec<Item>,
) -> BTreeSet<Item> {
    let mut items = BTreeSet::new();
    while let Some(item @ (production, dot, lookahead)) = pending.pop() {
        if let (true, [Symbol::Rule(rule), rest @ ..]) =
            (items.insert(item), &grammar.productions[production].rhs[dot..])
        {
            for predicted in (0..grammar.productions.len())
                .filter(|&index| grammar.productions[index].lhs == *rule)
            {
                pending.extend(
                    first(firsts, rest, lookahead)
                        .into_iter()
                        .map(|lookahead| (predicted, 0, lookahead)),
                );
            }
        }
    }
    items
}

impl<'g> Canonical<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut firsts = BTreeSet::new();
        for production in grammar.productions.iter().cycle().take(grammar.productions.len() * 30) {
            firsts.extend(
                first(&firsts, &production.rhs, END)
                    .into_iter()
                    .map(|terminal| (production.lhs, terminal))
                    .collect::<Vec<_>>(),
            );
        }
        let mut parser = Canonical {
            grammar,
            actions: BTreeMap::new(),
            gotos: BTreeMap::new(),
            has_conflict: false,
            cores: 0,
        };
        let (mut states, mut state) = (vec![closure(grammar, &firsts, vec![(0, 0, END)])], 0);
        while let Some(items) = states.get(state).cloned() {
            let next = |&(production, dot, _): &Item| {
                grammar.productions[production].rhs.get(dot).copied()
            };
            let mut goto = |symbol| {
                let advanced = items
                    .iter()
                    .filter(|item| next(item) == Some(symbol))
                    .map(|&(production, dot, lookahead)| (production, dot + 1, lookahead));
                let target = closure(grammar, &firsts, advanced.collect());
                states.iter().position(|known| *known == target).unwrap_or_else(|| {
                    states.push(target);
                    states.len() - 1
                })
            };
            let symbols: BTreeSet<_> = items.iter().filter_map(next).collect();
            for &symbol in symbols.iter().filter(|symbol| matches!(symbol, Symbol::Rule(_))) {
                parser.gotos.insert((state, symbol), goto(symbol));
            }
            for terminal in 0..=END {
                let reductions = items
                    .iter()
                    .filter(|item| next(item).is_none() && item.2 == terminal)
                    .map(|item| item.0);
                let action = parser.decide(
                    terminal,
                    symbols.contains(&Symbol::Terminal(terminal)),
                    reductions,
                    || goto(Symbol::Terminal(terminal)),
                );
                parser.actions.extend(action.map(|action| ((state, terminal), action)));
            }
            state += 1;
        }
        parser.cores = states
            .iter()
            .map(|items| items.iter().map(|item| (item.0, item.1)).collect::<BTreeSet<_>>())
            .collect::<BTreeSet<_>>()
            .len();
        parser
    }

    /// Precedence as yacc applies it; then the shift, or else the earlier rule.
    fn decide(
        &mut self,
        terminal: usize,
        mut shift: bool,
        reductions: impl Iterator<Item = usize>,
        target: impl FnOnce() -> usize,
    ) -> Option<Action> {
        let (mut left, mut forbidden) = (Vec::new(), false);
        for production in reductions {
            match (
                self.grammar.level(production),
                shift.then(|| self.grammar.levels[terminal]).flatten(),
            ) {
                (Some(rule), Some(token))
                    if rule < token
                        || rule == token && self.grammar.associativity[rule] == ">>" => {}
                (Some(rule), Some(token))
                    if rule == token && self.grammar.associativity[rule] == "<>" =>
                {
                    (shift, forbidden) = (false, true)
                }
                (rule, token) => {
                    shift &= rule.is_none() || token.is_none();
                    left.push(production);
                }
            }
        }
        self.has_conflict |= usize::from(shift) + left.len() > 1;
        if shift {
            Some(Action::Shift(target()))
        } else {
            left.first().filter(|_| !forbidden).map(|&production| Action::Reduce(production))
        }
    }

    /// The top node as `p0(p1(),p4())`, or the index of the token that is rejected.
    pub fn parse(&self, tokens: &[usize]) -> Result<String, usize> {
        let (mut stack, mut at) = (vec![(0, Vec::new())], 0);
        // Resolved conflicts can make a parser reduce for ever.
        for _ in 0..500 {
            let state = stack[stack.len() - 1].0;
            match *self.actions.get(&(state, tokens.get(at).copied().unwrap_or(END))).ok_or(at)? {
                Action::Shift(target) => {
                    stack.push((target, Vec::new()));
                    at += 1;
                }
                Action::Reduce(number) => {
                    let production = &self.grammar.productions[number];
                    let mut nodes: Vec<String> = stack
                        .drain(stack.len() - production.rhs.len()..)
                        .flat_map(|(_, nodes)| nodes)
                        .collect();
                    if Grammar::makes_node(number) {
                        nodes = vec![format!("p{number}({})", nodes.join(","))];
                    }
                    if number == 0 {
                        return Ok(nodes.concat());
                    }
                    stack.push((
                        self.gotos[&(stack[stack.len() - 1].0, Symbol::Rule(production.lhs))],
                        nodes,
                    ));
                }
            }
        }
        Err(at)
    }
}
