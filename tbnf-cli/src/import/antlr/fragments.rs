//! Writes out the rules that a lexer rule uses.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::pattern::{Pattern, Set, in_both_cases};
use super::syntax::{Element, Form, Grammar, Member, Parsed, Place, Rule, Times};

/// A few fragments that use each other twice can stand for more than any lexer can hold.
const MOST_PARTS: usize = 30_000;
const MOST_DEPTH: usize = 300;
/// How often a rule is written out inside itself, at most, and the parts that this may take.
const MOST_RECURSION: usize = 8;
const RECURSIVE_PARTS: usize = 600;
/// Each level of a lazy loop multiplies the states of its automaton.
const MOST_LAZY_RECURSION: usize = 4;

pub(super) struct Fragments<'g> {
    rules: HashMap<&'g str, &'g Rule>,
    /// The rules that are being written out, outermost first.
    open: Vec<&'g Rule>,
    /// The rules that the last pattern was made of.
    pub(super) used: HashSet<&'g str>,
    depth: usize,
    parts: usize,
    recursion: usize,
    /// Some use of a rule inside itself was left out.
    is_cut: bool,
    ignores_case: bool,
}

pub(super) struct Expanded {
    pub(super) pattern: Pattern,
    /// The rule is recursive, and the pattern nests only so deep.
    pub(super) nesting: Option<usize>,
}

impl<'g> Fragments<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let rules = grammar.lexer_rules().map(|rule| (&*rule.name, rule)).collect();
        let (open, used, depth, parts, recursion, is_cut, ignores_case) = Default::default();
        Fragments { rules, open, used, depth, parts, recursion, is_cut, ignores_case }
    }

    pub(super) fn expand(&mut self, rule: &'g Rule) -> Parsed<Expanded> {
        let mut attempt = |recursion| {
            (self.parts, self.depth, self.recursion, self.is_cut) = (0, 0, recursion, false);
            self.open.clear();
            self.used.clear();
            let pattern = self.rule(rule)?;
            Ok((Expanded { pattern, nesting: self.is_cut.then_some(recursion) }, self.parts))
        };
        let (mut expanded, _) = attempt(1)?;
        while let Some(nesting @ ..MOST_RECURSION) = expanded.nesting
            && (nesting < MOST_LAZY_RECURSION || !expanded.pattern.is_lazy())
            && let Ok((deeper, parts)) = attempt(nesting + 1)
            && parts < if deeper.pattern.is_lazy() { RECURSIVE_PARTS / 4 } else { RECURSIVE_PARTS }
        {
            expanded = deeper;
        }
        Ok(expanded)
    }

    pub(super) fn literal(text: &[u32], ignores_case: bool) -> Pattern {
        let one = |&c: &u32| Pattern::set(Set::new(class(c, c, ignores_case)));
        Pattern::sequence(text.iter().map(one))
    }

    fn rule(&mut self, rule: &'g Rule) -> Parsed<Pattern> {
        if self.open.iter().filter(|open| open.name == rule.name).count() == self.recursion {
            self.is_cut = true;
            return Ok(Pattern::NOTHING);
        }
        self.open.push(rule);
        self.used.insert(&rule.name);
        let outer = std::mem::replace(&mut self.ignores_case, rule.ignores_case == Some(true));
        let is_own =
            |element: &Element| matches!(&element.form, Form::Name(name) if *name == rule.name);
        // A rule that ends in itself is a loop.
        let (mut again, mut last) = (Vec::new(), Vec::new());
        for alternative in &rule.alternatives {
            match &alternative.elements[..] {
                [front @ .., own] if is_own(own) => again.push(self.sequence(front)?),
                [
                    front @ ..,
                    Element { form: Form::Repeat { body, times: Times::Optional, .. }, .. },
                ] if is_own(body) => {
                    again.push(self.sequence(front)?);
                    last.push(self.sequence(front)?);
                }
                all => last.push(self.sequence(all)?),
            }
        }
        self.ignores_case = outer;
        self.open.pop();
        let again = Pattern::repeat(Pattern::choice(again), Times::Any, false);
        Ok(Pattern::sequence([again, Pattern::choice(last)]))
    }

    fn sequence(&mut self, elements: &[Element]) -> Parsed<Pattern> {
        let parts = elements.iter().map(|element| self.element(element));
        Ok(Pattern::sequence(parts.collect::<Parsed<Vec<_>>>()?))
    }

    fn element(&mut self, Element { form, at, .. }: &Element) -> Parsed<Pattern> {
        (self.parts, self.depth) = (self.parts + 1, self.depth + 1);
        if self.parts > MOST_PARTS || self.depth > MOST_DEPTH {
            return Err(self.open[0]
                .at
                .error("with its fragments written out, this rule is too large"));
        }
        let pattern = match form {
            Form::Name(name) if name == "EOF" => Pattern::EndOfInput,
            Form::Name(name) => {
                let rule = self.rules.get(&**name);
                self.rule(
                    rule.ok_or_else(|| at.error(format!("there is no lexer rule `{name}`")))?,
                )?
            }
            Form::Literal(text) => Self::literal(text, self.ignores_case),
            Form::Set(members) => Pattern::set(self.set(members, *at)?),
            Form::Wildcard => Pattern::Set(Set::any()),
            Form::Not(inner) => match self.element(inner)? {
                Pattern::Set(set) => Pattern::set(set.negated()),
                nothing if nothing == Pattern::NOTHING => Pattern::Set(Set::any()),
                _ => return Err(at.error("`~` takes single characters and sets")),
            },
            Form::Block(alternatives) => {
                let choices = alternatives.iter().map(|elements| self.sequence(elements));
                Pattern::choice(choices.collect::<Parsed<Vec<_>>>()?)
            }
            Form::Repeat { body, times, is_lazy } => {
                Pattern::repeat(self.element(body)?, *times, *is_lazy)
            }
        };
        self.depth -= 1;
        Ok(pattern)
    }

    fn set(&self, members: &[Member], at: Place) -> Parsed<Set> {
        let mut set = Set::new(ClassUnicode::empty());
        for member in members {
            match member {
                &Member::Range(first, last) if first > last => {
                    return Err(at.error("a range in this set ends before it begins"));
                }
                &Member::Range(first, last) => {
                    set.listed.union(&class(first, last, self.ignores_case))
                }
                Member::Property(written) => {
                    let unknown =
                        || at.error(format!("tbnf does not know the property `{written}`"));
                    let hir = regex_syntax::parse(written).map_err(|_| unknown())?;
                    let characters = match hir.into_kind() {
                        HirKind::Class(Class::Unicode(class)) => class,
                        HirKind::Literal(only) => {
                            super::pattern::class_of(String::from_utf8_lossy(&only.0).chars())
                        }
                        _ => continue,
                    };
                    set.properties.push((written.clone(), characters));
                }
            }
        }
        Ok(set)
    }
}

/// Surrogates are left out, since no text has them.
fn class(first: u32, last: u32, ignores_case: bool) -> ClassUnicode {
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    let class = ClassUnicode::new((first <= last).then(|| ClassUnicodeRange::new(first, last)));
    if ignores_case { in_both_cases(&class) } else { class }
}
