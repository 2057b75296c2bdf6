//! `%ordered` on random ambiguous grammars, against a list of all derivations.

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;
use tbnf_grammar::{Code, Options, Packing};

use crate::support::{Number, compile, rounds, varied_parser};

const TERMINALS: [&str; 3] = ["a", "b", "c"];
const MOST_DERIVATIONS: usize = 3000;

enum Item {
    Terminal(usize),
    Rule(usize),
    Group(Vec<Vec<Item>>),
    Repeat { body: Box<Item>, separator: Option<usize>, min: usize, max: Option<usize> },
}

struct Alternative {
    items: Vec<Item>,
    makes_node: bool,
    is_preferred: bool,
}

struct Grammar(Vec<Vec<Alternative>>);

fn random_items(rng: &mut Rng, rules: usize, depth: usize) -> Vec<Item> {
    let len = [0, 1, 1, 1, 1, 2, 2, 2, 3, 3][rng.usize(usize::from(depth == 0)..10)];
    (0..len).map(|_| random_item(rng, rules, depth)).collect()
}

fn random_item(rng: &mut Rng, rules: usize, depth: usize) -> Item {
    match rng.usize(..if depth == 0 { 8 } else { 12 }) {
        0..4 => Item::Terminal([0, 0, 0, 1, 1, 2][rng.usize(..6)]),
        4..8 => Item::Rule(rng.usize(..rules)),
        8 => Item::Group((0..2).map(|_| random_items(rng, rules, depth - 1)).collect()),
        _ => {
            let bounds = [(0, Some(1)), (0, None), (1, None), (1, None), (2, None), (1, Some(3))];
            let (min, max) = bounds[rng.usize(..bounds.len())];
            let separator = (max != Some(1) && rng.usize(..5) == 0).then(|| rng.usize(..2));
            Item::Repeat { body: random_item(rng, rules, depth - 1).into(), separator, min, max }
        }
    }
}

fn write(items: &[Item]) -> String {
    let one = |item: &Item| match item {
        Item::Terminal(terminal) => TERMINALS[*terminal].to_owned(),
        Item::Rule(rule) => format!("Rule{rule}"),
        Item::Group(all) => {
            format!("({})", Vec::from_iter(all.iter().map(|items| write(items))).join(" | "))
        }
        Item::Repeat { body, separator, min, max } => {
            let separator =
                separator.map_or(String::new(), |terminal| format!("/{}", TERMINALS[terminal]));
            let bounds = match (min, max) {
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                _ => format!(" {min}@{}", max.unwrap_or(0)),
            };
            format!("(({}){separator}{bounds})", write(std::slice::from_ref(body)))
        }
    };
    Vec::from_iter(items.iter().map(one)).join(" ")
}

impl Grammar {
    fn random(rng: &mut Rng) -> Self {
        let (rules, prefers, depth) = (rng.usize(1..4), rng.usize(..4) == 0, rng.usize(..3));
        let rule = |_| {
            let mut bodies =
                Vec::from_iter((0..rng.usize(1..4)).map(|_| random_items(rng, rules, depth)));
            bodies.push(vec![Item::Terminal(rng.usize(..2))]);
            rng.shuffle(&mut bodies);
            let alternative = |items| Alternative {
                items,
                makes_node: rng.usize(..5) > 0,
                is_preferred: prefers && rng.usize(..4) == 0,
            };
            bodies.into_iter().map(alternative).collect()
        };
        Grammar((0..rules).map(rule).collect())
    }

    /// Each alternative has a line, from the third on.
    fn text(&self) -> String {
        let mut text = "%ordered;\nGoal -> Rule0 +> goal;\n".to_owned();
        for (rule, alternatives) in self.0.iter().enumerate() {
            for (index, Alternative { items, makes_node, is_preferred }) in
                alternatives.iter().enumerate()
            {
                let node = if *makes_node { format!(" +> p{rule}{index}") } else { String::new() };
                let prefer = if *is_preferred { " %prefer" } else { "" };
                text += &format!("Rule{rule} -> {}{node}{prefer};\n", write(items));
            }
        }
        text
    }

    /// Adds the tokens of a random derivation. They are no sentence if `fuel` runs out.
    fn generate(&self, items: &[Item], rng: &mut Rng, fuel: &mut usize, tokens: &mut Vec<usize>) {
        for item in items {
            *fuel = fuel.saturating_sub(1);
            match item {
                _ if *fuel == 0 => return,
                Item::Terminal(terminal) => tokens.push(*terminal),
                Item::Rule(rule) => {
                    self.generate(&rng.choice(&self.0[*rule]).unwrap().items, rng, fuel, tokens)
                }
                Item::Group(all) => self.generate(rng.choice(all).unwrap(), rng, fuel, tokens),
                Item::Repeat { body, separator, min, max } => {
                    for index in 0..rng.usize(*min..=max.unwrap_or(3)) {
                        tokens.extend(separator.filter(|_| index > 0));
                        self.generate(std::slice::from_ref(body), rng, fuel, tokens);
                    }
                }
            }
        }
    }
}

#[derive(Clone, Default)]
struct Derivation {
    score: usize,
    /// From the top down and from left to right. To go on with a list or an option is 0, to end it 1.
    choices: Vec<usize>,
    nodes: String,
    /// Rules and their alternatives.
    used: Vec<(usize, usize)>,
}

fn choice(choice: usize) -> Vec<Derivation> {
    vec![Derivation { choices: vec![choice], ..Derivation::default() }]
}

/// Each of `firsts` followed by each of `seconds`, unless those are too many.
fn join(firsts: &[Derivation], seconds: &[Derivation]) -> Option<Vec<Derivation>> {
    let pairs = firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b)));
    let joined = pairs.map(|(a, b)| Derivation {
        score: a.score + b.score,
        choices: [&a.choices[..], &b.choices].concat(),
        nodes: a.nodes.clone() + &b.nodes,
        used: [&a.used[..], &b.used].concat(),
    });
    (firsts.len() * seconds.len() <= MOST_DERIVATIONS).then(|| joined.collect())
}

/// Lists all derivations of a range of tokens. Its methods return `None` if there are too many.
struct Oracle<'a> {
    grammar: &'a Grammar,
    tokens: &'a [usize],
    is_nullable: Vec<bool>,
    known: HashMap<(usize, usize, usize), Rc<[Derivation]>>,
}

impl<'a> Oracle<'a> {
    fn new(grammar: &'a Grammar, tokens: &'a [usize]) -> Self {
        let count = grammar.0.len();
        let mut oracle =
            Oracle { grammar, tokens, is_nullable: vec![false; count], known: HashMap::new() };
        for rule in (0..count).cycle().take(count * count) {
            oracle.is_nullable[rule] =
                grammar.0[rule].iter().any(|own| oracle.can_be_empty(&own.items));
        }
        oracle
    }

    fn can_be_empty(&self, items: &[Item]) -> bool {
        items.iter().all(|item| match item {
            Item::Terminal(_) => false,
            Item::Rule(rule) => self.is_nullable[*rule],
            Item::Group(all) => all.iter().any(|items| self.can_be_empty(items)),
            Item::Repeat { body, separator, min, .. } => {
                *min == 0
                    || self.can_be_empty(std::slice::from_ref(body))
                        && (*min == 1 || separator.is_none())
            }
        })
    }

    fn rule(&mut self, rule: usize, start: usize, end: usize) -> Option<Rc<[Derivation]>> {
        if !self.known.contains_key(&(rule, start, end)) {
            let mut all = Vec::new();
            for (index, alternative) in self.grammar.0[rule].iter().enumerate() {
                for mut derivation in
                    join(&choice(index), &self.sequence(&alternative.items, start, end)?)?
                {
                    derivation.score += usize::from(alternative.is_preferred);
                    derivation.used.push((rule, index));
                    if alternative.makes_node {
                        derivation.nodes =
                            format!("p{rule}{index}:{}({})", end - start, derivation.nodes);
                    }
                    all.push(derivation);
                }
            }
            self.known.insert((rule, start, end), all.into());
        }
        Some(self.known[&(rule, start, end)].clone())
    }

    /// A part gets the whole range only if the rest can be empty. No rule derives itself, so this ends.
    fn sequence(&mut self, items: &[Item], start: usize, end: usize) -> Option<Vec<Derivation>> {
        let Some((first, rest)) = items.split_at_checked(1) else {
            return Some(Vec::from_iter((start == end).then(Derivation::default)));
        };
        let mut all = Vec::new();
        for middle in start..=end {
            if (middle > start || self.can_be_empty(first))
                && (middle < end || self.can_be_empty(rest))
            {
                all.extend(join(
                    &self.item(&first[0], 0, start, middle)?,
                    &self.sequence(rest, middle, end)?,
                )?);
            }
        }
        Some(all)
    }

    /// For a repetition, what comes after `count` elements.
    fn item(
        &mut self,
        item: &Item,
        count: usize,
        start: usize,
        end: usize,
    ) -> Option<Vec<Derivation>> {
        let mut all = Vec::new();
        match item {
            Item::Terminal(terminal) => {
                all.extend((self.tokens[start..end] == [*terminal]).then(Derivation::default))
            }
            Item::Rule(rule) => all = self.rule(*rule, start, end)?.to_vec(),
            Item::Group(alternatives) => {
                for (index, items) in alternatives.iter().enumerate() {
                    all.extend(join(&choice(index), &self.sequence(items, start, end)?)?);
                }
            }
            Item::Repeat { body, separator, min, max } => {
                let has_separator = separator.is_some();
                let (separator, body) =
                    (separator.filter(|_| count > 0), std::slice::from_ref(&**body));
                let first = start + usize::from(separator.is_some());
                let is_separated =
                    separator.is_none_or(|terminal| self.tokens.get(start) == Some(&terminal));
                let can_end_empty = count + 1 >= *min || !has_separator && self.can_be_empty(body);
                for middle in (first..=end).filter(|_| is_separated && Some(count) != *max) {
                    if middle < end || can_end_empty {
                        let element = join(&choice(0), &self.sequence(body, first, middle)?)?;
                        if !element.is_empty() {
                            all.extend(join(&element, &self.item(item, count + 1, middle, end)?)?);
                        }
                    }
                }
                all.extend(if start == end && count >= *min { choice(1) } else { Vec::new() });
            }
        }
        Some(all)
    }
}

fn nodes(node: tbnf::Node<'_, Number>) -> String {
    let one = |child: tbnf::Node<'_, Number>| {
        format!("{}:{}({})", child.label(), child.text().split_whitespace().count(), nodes(child))
    };
    node.children().map(one).collect()
}

#[test]
fn every_sentence_gets_the_first_of_its_derivations() {
    let (mut ambiguous, mut rejected, mut shadowed) = (0, 0, 0);
    for seed in rounds(900) {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng);
        let text = grammar.text();
        let packing = if seed % 2 == 0 { Packing::Best } else { Packing::Packed };
        let compilation = compile(&text, Options { packing, ..Options::default() });
        let codes = Vec::from_iter(compilation.diagnostics.iter().map(|found| found.code));
        assert!(!codes.contains(&Code::Ambiguous) && !codes.contains(&Code::Conflict), "{text}");
        let Some(compiled) = &compilation.compiled else { continue };
        let warned = compilation
            .diagnostics
            .iter()
            .filter(|found| found.code == Code::UnreachableAlternative);
        let alternatives = grammar
            .0
            .iter()
            .enumerate()
            .flat_map(|(rule, all)| (0..all.len()).map(move |index| (rule, index)));
        let losers = Vec::from_iter(warned.map(|found| {
            let line = text[..found.span().start].matches('\n').count();
            alternatives.clone().nth(line - 2).unwrap()
        }));
        shadowed += losers.len();
        let mut parser = varied_parser(compiled, seed);
        for round in 0..12 {
            let mut tokens = Vec::new();
            grammar.generate(&[Item::Rule(0)], &mut rng, &mut (8 + 2 * round), &mut tokens);
            tokens.truncate(7);
            let Some(all) = Oracle::new(&grammar, &tokens).rule(0, 0, tokens.len()) else {
                continue;
            };
            let input: String =
                tokens.iter().flat_map(|&terminal| [TERMINALS[terminal], " "]).collect();
            let first = all.iter().min_by_key(|one| (std::cmp::Reverse(one.score), &one.choices));
            let ours = parser.parse(&input).map(|tree| nodes(tree.root()));
            assert_eq!(
                ours.as_ref().ok(),
                first.map(|first| &first.nodes),
                "{seed}\n{text}on `{input}`: {ours:?}"
            );
            assert_eq!(
                parser.parse_recovering(&input).errors.is_empty(),
                first.is_some(),
                "{text}on `{input}`"
            );
            let used =
                first.iter().flat_map(|first| &first.used).find(|used| losers.contains(used));
            assert_eq!(used, None, "{text}on `{input}`");
            (ambiguous, rejected) =
                (ambiguous + usize::from(all.len() > 1), rejected + usize::from(all.is_empty()));
        }
    }
    assert!(
        ambiguous > 1000 && rejected > 100 && shadowed > 50,
        "{ambiguous} {rejected} {shadowed}"
    );
}

#[test]
fn forks_that_are_too_many_to_split_stay_in_merged_states() {
    let all = |one: fn(usize) -> String| String::from_iter((0..20).map(one));
    let grammar = format!(
        "%ordered; Goal -> {} Any; {} {}",
        all(|n| format!("c{n} Goal t{n} +> closed | c{n} Any +> open | ")),
        all(|n| format!("Any -> Rule{n} [t{n}] +> any{n};")),
        all(|n| format!("Rule{n} -> x | x Goal;")),
    );
    let compilation = crate::support::compile(&grammar, Options::default());
    assert!(!compilation.has_errors(), "{:?}", compilation.diagnostics);
    let mut parser = crate::support::parser(&compilation.compiled.unwrap());
    let mut tree =
        |input| parser.parse(input).ok().map(|tree| crate::support::outline(tree.root()));
    assert_eq!(tree("c3 x t7 t3").unwrap(), "closed(any7())");
    assert_eq!(tree("c3 x t7").unwrap(), "open(any7())");
    assert_eq!(tree("c3 x t7 t4"), None);
}
