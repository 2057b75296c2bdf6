//! Random grammars in plain BNF, with precedence.

use fastrand::Rng;

pub const TERMINALS: [&str; 4] = ["a", "b", "c", "d"];
/// The end of the input, as a lookahead.
pub const END: usize = TERMINALS.len();

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(usize),
    Rule(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Production {
    pub lhs: usize,
    pub rhs: Vec<Symbol>,
}

/// Production 0 is `Rule0 -> Rule1`, and nothing uses `Rule0`.
pub struct Grammar {
    pub productions: Vec<Production>,
    /// For each terminal, its level.
    pub levels: [Option<usize>; END],
    pub associativity: [&'static str; 3],
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        let rules = rng.usize(1..=4);
        let mut productions = vec![Production { lhs: 0, rhs: vec![Symbol::Rule(1)] }];
        let terminal = |rng: &mut Rng| Symbol::Terminal(rng.usize(..END));
        let rule = |rng: &mut Rng| Symbol::Rule(rng.usize(1..=rules));
        // Short rules that look alike, used between different terminals, are what needs splitting.
        let is_tricky = rng.bool();
        for lhs in 1..=rules {
            for _ in 0..if is_tricky && lhs == 1 { 4 } else { rng.usize(1..=3) } {
                let rhs = match rng.usize(..6) {
                    _ if is_tricky && lhs == 1 => {
                        vec![Symbol::Terminal(rng.usize(..2)), rule(rng), terminal(rng)]
                    }
                    0..3 if is_tricky => vec![Symbol::Terminal(3); rng.usize(1..=2)],
                    0 => vec![Symbol::Rule(lhs), terminal(rng), Symbol::Rule(lhs)],
                    _ => (0..rng.usize(..4))
                        .map(|_| if rng.usize(..5) < 3 { terminal(rng) } else { rule(rng) })
                        .collect(),
                };
                productions
                    .extend(Some(Production { lhs, rhs }).filter(|new| !productions.contains(new)));
            }
        }
        let has_precedence = rng.bool();
        let levels =
            [(); END].map(|()| (has_precedence && rng.usize(..5) > 0).then(|| rng.usize(..3)));
        Grammar {
            productions,
            levels,
            associativity: [(); 3].map(|()| rng.choice(["<<", ">>", "<>"]).unwrap()),
        }
    }

    /// Some productions make no node, so that the tables can leave them out.
    pub fn makes_node(production: usize) -> bool {
        production % 3 != 2
    }

    pub fn level(&self, production: usize) -> Option<usize> {
        self.productions[production].rhs.iter().rev().find_map(|symbol| match symbol {
            Symbol::Terminal(terminal) => self.levels[*terminal],
            Symbol::Rule(_) => None,
        })
    }

    pub fn uses(&self, terminal: usize) -> bool {
        self.productions
            .iter()
            .any(|production| production.rhs.contains(&Symbol::Terminal(terminal)))
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (level, associativity) in self.associativity.iter().enumerate() {
            let members: Vec<_> = (0..END)
                .filter(|&terminal| self.levels[terminal] == Some(level))
                .map(|terminal| TERMINALS[terminal])
                .collect();
            if !members.is_empty() {
                text += &format!("{{ {} }} {associativity};\n", members.join(" "));
            }
        }
        for (number, Production { lhs, rhs }) in self.productions.iter().enumerate() {
            text += &format!("Rule{lhs} ->");
            for symbol in rhs {
                text += &match symbol {
                    Symbol::Terminal(terminal) => format!(" {}", TERMINALS[*terminal]),
                    Symbol::Rule(rule) => format!(" Rule{rule}"),
                };
            }
            text += &if Self::makes_node(number) {
                format!(" +> p{number};\n")
            } else {
                ";\n".to_owned()
            };
        }
        text
    }

    /// A sentence, or the beginning of one, perhaps with one token changed.
    pub fn input(&self, rng: &mut Rng) -> Vec<usize> {
        let (mut pending, mut tokens) = (vec![Symbol::Rule(0)], Vec::new());
        for _ in 0..30 {
            match pending.pop() {
                Some(Symbol::Terminal(terminal)) => tokens.push(terminal),
                Some(Symbol::Rule(rule)) => {
                    let choices: Vec<_> = self
                        .productions
                        .iter()
                        .filter(|production| production.lhs == rule)
                        .collect();
                    pending.extend(rng.choice(choices).unwrap().rhs.iter().rev());
                }
                None => break,
            }
        }
        if rng.bool() {
            let at = rng.usize(..=tokens.len());
            tokens.splice(
                at..tokens.len().min(at + rng.usize(..2)),
                Some(rng.usize(..END)).filter(|&new| self.uses(new)),
            );
        }
        tokens
    }
}
