//! Substitutes a lexical grammar's rules into each other until only regular expressions are left.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Repetition};

use super::parse::character;
use super::syntax::{Definitions, Expr};
use super::utf8;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::limits;
use crate::notation::syntax::{Name, Quoted};
use crate::source::Span;
use crate::support::names::nearest;
use crate::support::sort_by;

/// How many parts all patterns together may have; substitution can double them at each rule.
const MOST_PARTS: usize = 200_000;
const DEEPEST: usize = 8 * limits::NESTING;

pub(crate) struct LexicalToken {
    pub(crate) name: Name,
    pub(crate) pattern: Quoted,
    /// It was written in braces.
    pub(crate) ignored: bool,
    /// Other rules use it.
    pub(crate) is_fragment: bool,
    /// No `<name> NUMBER` line declares it as a token for the parser.
    pub(crate) may_be_ignored: bool,
}

type Solved<T> = Result<T, Diagnostic>;

struct Solver<'a> {
    definitions: &'a Definitions,
    /// The rules being solved. A reference to one of them stays in place until that rule's
    /// recursion is removed.
    open: Vec<&'a str>,
    fragments: HashSet<&'a str>,
    sets: HashMap<&'a str, ClassUnicode>,
    mentions_return: bool,
    parts: usize,
}

pub(super) fn tokens(definitions: &Definitions, report: &mut Report) -> Vec<LexicalToken> {
    let (open, fragments, sets) = Default::default();
    let mut solver =
        Solver { definitions, open, fragments, sets, mentions_return: false, parts: 0 };
    let real = definitions.tokens.iter().filter(|name| !matches!(&*name.text, "<eof>" | "<error>"));
    let mut solved: Vec<_> =
        real.filter_map(|name| Some((name, report.take(solver.rule(name, 0))?))).collect();
    let is_decoded = solved.iter().any(|(_, expr)| utf8::is_spelt_out(expr));
    if is_decoded {
        solved.iter_mut().for_each(|(_, expr)| *expr = utf8::decoded(expr));
    }
    let token = |(name, expr): (&Name, Expr)| LexicalToken {
        name: Name { text: name.text[1..name.text.len() - 1].to_owned(), span: name.span },
        pattern: Quoted::derived(
            hir(&expr, Reading { text_mode: !solver.mentions_return, is_decoded }).to_string(),
            name.span,
        ),
        ignored: name.text.starts_with('{'),
        is_fragment: solver.fragments.contains(&*name.text),
        may_be_ignored: !definitions.numbered.contains(&name.text),
    };
    solved.into_iter().map(token).collect()
}

impl<'a> Solver<'a> {
    fn spend(&mut self, parts: usize, depth: usize, span: Span) -> Solved<()> {
        self.parts += parts;
        match (self.parts > MOST_PARTS, depth > DEEPEST) {
            (true, _) => {
                Err(Diagnostic::limit(span, "parts in a lexical grammar's patterns", MOST_PARTS))
            }
            (_, true) => {
                Err(Diagnostic::limit(span, "levels of nesting in a lexical grammar", DEEPEST))
            }
            _ => Ok(()),
        }
    }

    fn rule(&mut self, name: &Name, depth: usize) -> Solved<Expr> {
        let Some((key, body)) = self.definitions.bodies.get_key_value(&name.text) else {
            return self.undefined(name);
        };
        if let Some(set) = self.sets.get(&**key) {
            return Ok(Expr::Set(set.clone()));
        }
        self.open.push(key);
        let expr = self.substitute(body, depth + 1, name.span);
        self.open.pop();
        let expr = self.remove_recursion(expr?, name)?;
        if let Expr::Set(set) = &expr {
            self.sets.insert(key, set.clone());
        }
        Ok(expr)
    }

    fn undefined(&mut self, name: &Name) -> Solved<Expr> {
        let usual = [
            (r"\t", '\t'),
            (r"\n", '\n'),
            (r"\v", '\x0b'),
            (r"\f", '\x0c'),
            (r"\r", '\r'),
            (r"\z", '\x1a'),
        ];
        if let Some(&(_, c)) = usual.iter().find(|(escape, _)| *escape == name.text) {
            self.mentions_return |= c == '\r';
            return Ok(character(c));
        }
        let mut known: Vec<_> = self.definitions.bodies.keys().map(String::as_str).collect();
        sort_by(&mut known, &Ord::cmp);
        let near = nearest(&name.text, known.into_iter());
        let help = near.map_or("define it".to_owned(), |near| format!("did you mean `{near}`?"));
        Err(Diagnostic::error(
            Code::UndefinedRule,
            name.span,
            format!("the lexical grammar has no rule `{}`", name.text),
        )
        .respelled(name.span, &name.text, near)
        .help(help))
    }

    fn substitute(&mut self, expr: &'a Expr, depth: usize, span: Span) -> Solved<Expr> {
        self.spend(1, depth, span)?;
        if matches!(expr, Expr::Reference(name) if self.open.contains(&&*name.text)) {
            return Ok(expr.clone());
        }
        let mut all = |exprs: &'a [Expr]| {
            exprs
                .iter()
                .map(|expr| self.substitute(expr, depth + 1, span))
                .collect::<Solved<Vec<_>>>()
        };
        Ok(match expr {
            Expr::Set(set) => {
                self.mentions_return |= set.ranges() == [ClassUnicodeRange::new('\r', '\r')];
                expr.clone()
            }
            Expr::Reference(name) => {
                self.fragments.insert(&name.text);
                self.rule(name, depth)?
            }
            Expr::Sequence(items) => sequence(all(items)?),
            Expr::Choice(choices) => choice(all(choices)?),
            &Expr::Repeat { ref body, optional, many } => Expr::Repeat {
                body: Box::new(self.substitute(body, depth + 1, span)?),
                optional,
                many,
            },
            Expr::Range(ends, operator) | Expr::Difference(ends, operator) => {
                let wrong = |what: &str| {
                    Diagnostic::error(
                        Code::InvalidPattern,
                        *operator,
                        format!("this needs {what} on each side"),
                    )
                    .help("write it as in `'a'..'z'` or `any - '*'`")
                };
                let [Expr::Set(first), Expr::Set(second)] = &mut all(&ends[..])?[..] else {
                    return Err(wrong("characters"));
                };
                match (expr, first.ranges(), second.ranges()) {
                    (Expr::Difference(..), ..) => first.difference(second),
                    (_, [low], [high]) if low.len() == 1 && high.len() == 1 => {
                        *first =
                            ClassUnicode::new([ClassUnicodeRange::new(low.start(), high.end())])
                    }
                    _ => return Err(wrong("one character")),
                }
                Expr::Set(first.clone())
            }
        })
    }

    /// Arden's rule, on both sides: `X = X A | B X | C` is `B* C A*`.
    fn remove_recursion(&mut self, expr: Expr, name: &Name) -> Solved<Expr> {
        if !mentions(&expr, &name.text) {
            return Ok(expr);
        }
        let (mut after, mut before, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        let is_self =
            |expr: &Expr| matches!(expr, Expr::Reference(other) if other.text == name.text);
        for mut items in self.expand(expr, name)? {
            let side = if items.first().is_some_and(is_self) {
                items.remove(0);
                &mut after
            } else if items.pop_if(|last| is_self(last)).is_some() {
                &mut before
            } else {
                &mut rest
            };
            if items.iter().any(|item| mentions(item, &name.text)) {
                let what = format!("a token that nests: `{}` contains itself", name.text);
                let help =
                    "for nested comments, write `%comment \"(*\" \"*)\" nested;` in the grammar";
                return Err(Diagnostic::unsupported(name.span, &what, help));
            }
            side.push(sequence(items));
        }
        let any = |choices: Vec<Expr>| {
            (!choices.is_empty()).then(|| Expr::Repeat {
                body: Box::new(choice(choices)),
                optional: true,
                many: true,
            })
        };
        Ok(sequence([any(before), Some(choice(rest)), any(after)].into_iter().flatten().collect()))
    }

    /// Expands `expr` into a choice of sequences, far enough to bring each mention of `name` to the
    /// top level.
    fn expand(&mut self, expr: Expr, name: &Name) -> Solved<Vec<Vec<Expr>>> {
        Ok(match expr {
            _ if !mentions(&expr, &name.text) => vec![vec![expr]],
            Expr::Choice(choices) => choices
                .into_iter()
                .map(|expr| self.expand(expr, name))
                .collect::<Solved<Vec<_>>>()?
                .concat(),
            Expr::Repeat { body, optional: true, many: false } => {
                [vec![Vec::new()], self.expand(*body, name)?].concat()
            }
            Expr::Sequence(items) => {
                items.into_iter().try_fold(vec![Vec::new()], |heads: Vec<Vec<Expr>>, item| {
                    let tails = self.expand(item, name)?;
                    let total = |all: &[Vec<Expr>]| {
                        all.iter().flatten().map(size).sum::<usize>() + all.len()
                    };
                    self.spend(
                        total(&heads) * tails.len() + total(&tails) * heads.len(),
                        0,
                        name.span,
                    )?;
                    Solved::Ok(
                        heads
                            .iter()
                            .flat_map(|head| {
                                tails.iter().map(move |tail| [&head[..], tail].concat())
                            })
                            .collect(),
                    )
                })?
            }
            other => vec![vec![other]],
        })
    }
}

fn size(expr: &Expr) -> usize {
    1 + expr.parts().iter().map(size).sum::<usize>()
}

fn mentions(expr: &Expr, name: &str) -> bool {
    matches!(expr, Expr::Reference(other) if other.text == name)
        || expr.parts().iter().any(|part| mentions(part, name))
}

fn sequence(mut items: Vec<Expr>) -> Expr {
    if items.len() == 1 { items.remove(0) } else { Expr::Sequence(items) }
}

/// A choice among sets is a set.
fn choice(choices: Vec<Expr>) -> Expr {
    let (mut all, mut others) = (ClassUnicode::empty(), Vec::new());
    for choice in choices {
        match choice {
            Expr::Set(set) => all.union(&set),
            other => others.push(other),
        }
    }
    if others.is_empty() || !all.ranges().is_empty() {
        others.push(Expr::Set(all));
    }
    if others.len() == 1 { others.remove(0) } else { Expr::Choice(others) }
}

#[derive(Clone, Copy)]
struct Reading {
    /// LRSTAR read its input in Windows text mode, so a line feed may have a carriage return before it.
    text_mode: bool,
    /// The sets hold characters in place of bytes.
    is_decoded: bool,
}

fn hir(expr: &Expr, reading: Reading) -> Hir {
    let all = || expr.parts().iter().map(|part| hir(part, reading)).collect::<Vec<_>>();
    match expr {
        Expr::Set(set) => {
            let has = |low, high| {
                set.ranges().iter().any(|range| range.start() <= low && high <= range.end())
            };
            let mut characters = set.clone();
            // LRSTAR reads bytes, so a set that has all the high bytes accepts any UTF-8 text.
            if !reading.is_decoded && has('\u{80}', '\u{fe}') {
                characters.push(ClassUnicodeRange::new('\u{100}', char::MAX));
            }
            let line_end = (reading.text_mode && has('\n', '\n') && !has('\r', '\r'))
                .then(|| Hir::literal(*b"\r\n"));
            Hir::alternation(
                [Hir::class(Class::Unicode(characters))].into_iter().chain(line_end).collect(),
            )
        }
        Expr::Choice(_) => Hir::alternation(all()),
        Expr::Repeat { optional, many, .. } => {
            // A group keeps `(a+)?` from being printed as the lazy `a+?`.
            let sub = Hir::capture(regex_syntax::hir::Capture {
                index: 1,
                name: None,
                sub: Box::new(Hir::concat(all())),
            });
            Hir::repetition(Repetition {
                min: u32::from(!optional),
                max: (!many).then_some(1),
                greedy: true,
                sub: Box::new(sub),
            })
        }
        _ => Hir::concat(all()),
    }
}
