//! What a lexer rule matches, with its fragments written out.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::syntax::Times;

/// Unicode's case folding makes these two the equals of `k` and `s`, and ANTLR's does not.
const ODD_CASES: [char; 2] = ['\u{17f}', '\u{212a}'];

/// A set of characters.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Set {
    pub(super) listed: ClassUnicode,
    /// Such as `\p{L}`, with their characters.
    pub(super) properties: Vec<(String, ClassUnicode)>,
    pub(super) is_negated: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pattern {
    Set(Set),
    Sequence(Vec<Pattern>),
    /// With no choice at all, it matches nothing.
    Choice(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        times: Times,
        is_lazy: bool,
    },
    EndOfInput,
}

/// A pattern that matches one text.
pub(super) struct Spelling {
    pub(super) text: String,
    /// It has an ASCII letter that must be in this case; one that may be in either.
    pub(super) keeps_case: bool,
    pub(super) ignores_case: bool,
}

pub(super) fn class_of(characters: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(characters.into_iter().map(|c| ClassUnicodeRange::new(c, c)))
}

pub(super) fn in_both_cases(class: &ClassUnicode) -> ClassUnicode {
    let mut folded = class.clone();
    folded.case_fold_simple();
    folded.difference(&class_of(ODD_CASES));
    folded.union(class);
    folded
}

impl Set {
    pub(super) fn new(listed: ClassUnicode) -> Self {
        Set { listed, properties: Vec::new(), is_negated: false }
    }

    pub(super) fn any() -> Self {
        Set { is_negated: true, ..Set::new(ClassUnicode::empty()) }
    }

    pub(super) fn characters(&self) -> ClassUnicode {
        let mut all = self.listed.clone();
        self.properties.iter().for_each(|(_, class)| all.union(class));
        if self.is_negated {
            all.negate();
        }
        all
    }

    pub(super) fn has(&self, c: char) -> bool {
        let is_in =
            |class: &ClassUnicode| class.iter().any(|run| run.start() <= c && c <= run.end());
        (is_in(&self.listed) || self.properties.iter().any(|own| is_in(&own.1))) != self.is_negated
    }

    pub(super) fn negated(self) -> Set {
        Set { is_negated: !self.is_negated, ..self }
    }

    pub(super) fn union(mut self, mut other: Set) -> Set {
        if self.is_negated || other.is_negated {
            let mut all = self.characters();
            all.union(&other.characters());
            all.negate();
            return Set::new(all).negated();
        }
        self.listed.union(&other.listed);
        other.properties.retain(|property| !self.properties.contains(property));
        self.properties.append(&mut other.properties);
        self
    }

    pub(super) fn without(self, other: Set) -> Set {
        self.negated().union(other).negated().tidied()
    }

    /// With whichever of itself and its complement reads better.
    fn tidied(self) -> Set {
        match self.properties.is_empty() && !self.is_negated && self.has(char::MAX) {
            true => Set::new(self.negated().characters()).negated(),
            false => self,
        }
    }

    /// Its one character, in lower case and with `true` if it has that ASCII letter in both cases.
    pub(super) fn only(&self) -> Option<(char, bool)> {
        let is_plain = !self.is_negated && self.properties.is_empty();
        match Vec::from_iter(self.listed.iter().take(3).map(|run| (run.start(), run.end())))[..] {
            [(c, end)] if is_plain && c == end => Some((c, false)),
            [upper, lower @ ('a'..='z', _)] if is_plain && lower.0 == lower.1 => {
                let capital = lower.0.to_ascii_uppercase();
                (upper == (capital, capital)).then_some((lower.0, true))
            }
            _ => None,
        }
    }
}

impl Pattern {
    pub(super) const EMPTY: Pattern = Pattern::Sequence(Vec::new());
    pub(super) const NOTHING: Pattern = Pattern::Choice(Vec::new());

    pub(super) fn set(set: Set) -> Pattern {
        let is_empty =
            !set.is_negated && set.properties.is_empty() && set.listed.ranges().is_empty();
        if is_empty { Pattern::NOTHING } else { Pattern::Set(set.tidied()) }
    }

    pub(super) fn sequence(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        let mut all: Vec<_> = parts.into_iter().flat_map(Pattern::into_parts).collect();
        match all.len() {
            _ if all.contains(&Pattern::NOTHING) => Pattern::NOTHING,
            1 => all.remove(0),
            _ => Pattern::Sequence(all),
        }
    }

    pub(super) fn text(text: &str) -> Pattern {
        Pattern::sequence(text.chars().map(|c| Pattern::Set(Set::new(class_of([c])))))
    }

    pub(super) fn into_parts(self) -> Vec<Pattern> {
        if let Pattern::Sequence(parts) = self { parts } else { vec![self] }
    }

    /// The order stays, since it matters inside a lazy loop.
    pub(super) fn choice(choices: impl IntoIterator<Item = Pattern>) -> Pattern {
        let flat = choices.into_iter().flat_map(|choice| match choice {
            Pattern::Choice(inner) => inner,
            other => vec![other],
        });
        let mut all = Vec::new();
        for choice in flat {
            match (all.pop(), choice) {
                (Some(Pattern::Set(known)), Pattern::Set(set)) => {
                    all.push(Pattern::set(known.union(set)))
                }
                (last, choice) => all.extend(last.into_iter().chain([choice])),
            }
        }
        match all.len() {
            1 => all.remove(0),
            _ if all.pop_if(|last| *last == Pattern::EMPTY).is_some() => {
                Pattern::repeat(Pattern::choice(all), Times::Optional, false)
            }
            _ => Pattern::Choice(all),
        }
    }

    pub(super) fn repeat(body: Pattern, times: Times, is_lazy: bool) -> Pattern {
        match body {
            Pattern::Choice(none) if none.is_empty() && times == Times::Some => Pattern::NOTHING,
            Pattern::Choice(none) | Pattern::Sequence(none) if none.is_empty() => Pattern::EMPTY,
            Pattern::Repeat { body, times: Times::Some | Times::Any, is_lazy: false }
                if times == Times::Optional && !is_lazy =>
            {
                Pattern::Repeat { body, times: Times::Any, is_lazy }
            }
            body => Pattern::Repeat { body: body.into(), times, is_lazy },
        }
    }

    pub(super) fn children(&self) -> &[Pattern] {
        match self {
            Pattern::Sequence(all) | Pattern::Choice(all) => all,
            Pattern::Repeat { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub(super) fn has(&self, is_wanted: &dyn Fn(&Pattern) -> bool) -> bool {
        is_wanted(self) || self.children().iter().any(|child| child.has(is_wanted))
    }

    pub(super) fn is_lazy(&self) -> bool {
        self.has(&|part| matches!(part, Pattern::Repeat { is_lazy: true, .. }))
    }

    /// Whether it can match no text, at the end of the input or elsewhere.
    pub(super) fn can_be_empty(&self, is_at_end: bool) -> bool {
        match self {
            Pattern::Set(_) => false,
            Pattern::EndOfInput => is_at_end,
            Pattern::Choice(all) => all.iter().any(|choice| choice.can_be_empty(is_at_end)),
            Pattern::Repeat { times: Times::Optional | Times::Any, .. } => true,
            _ => self.children().iter().all(|part| part.can_be_empty(is_at_end)),
        }
    }

    /// The same without the empty text, which is never a token.
    pub(super) fn not_empty(self) -> Pattern {
        match self {
            pattern if !pattern.can_be_empty(true) => pattern,
            Pattern::Choice(all) => Pattern::choice(all.into_iter().map(Pattern::not_empty)),
            Pattern::Repeat { body, times: Times::Optional, .. } => body.not_empty(),
            Pattern::Repeat { body, is_lazy, .. } => {
                Pattern::repeat(body.not_empty(), Times::Some, is_lazy)
            }
            Pattern::Sequence(parts) => Pattern::choice((0..parts.len()).map(|first| {
                let rest = parts[first + 1..].iter().cloned();
                Pattern::sequence([parts[first].clone().not_empty()].into_iter().chain(rest))
            })),
            _ => Pattern::NOTHING,
        }
    }

    /// The same with something else in place of `EOF`.
    pub(super) fn with_end_as(self, end: &Pattern) -> Pattern {
        let inner = |part: Pattern| part.with_end_as(end);
        match self {
            Pattern::EndOfInput => end.clone(),
            Pattern::Sequence(all) => Pattern::sequence(all.into_iter().map(inner)),
            Pattern::Choice(mut all) => {
                all.sort_by_key(|choice| *choice == Pattern::EndOfInput);
                Pattern::choice(all.into_iter().map(inner))
            }
            Pattern::Repeat { body, times, is_lazy } => {
                Pattern::repeat(inner(*body), times, is_lazy)
            }
            set => set,
        }
    }

    /// What it matches before an `EOF`.
    pub(super) fn up_to_end(&self) -> Pattern {
        let passed = |part: &Pattern| part.clone().with_end_as(&Pattern::NOTHING);
        match self {
            Pattern::EndOfInput => Pattern::EMPTY,
            _ if !self.needs_end() => Pattern::NOTHING,
            Pattern::Sequence(parts) => {
                let last_with_text = parts.iter().rposition(|part| !part.can_be_empty(true));
                Pattern::choice((last_with_text.unwrap_or(0)..parts.len()).map(|at| {
                    Pattern::sequence(parts[..at].iter().map(passed).chain([parts[at].up_to_end()]))
                }))
            }
            Pattern::Repeat { body, times: Times::Any | Times::Some, .. } => Pattern::sequence([
                Pattern::repeat(passed(body), Times::Any, false),
                body.up_to_end(),
            ]),
            _ => Pattern::choice(self.children().iter().map(Pattern::up_to_end)),
        }
    }

    /// Whether some match of it has `EOF`.
    pub(super) fn needs_end(&self) -> bool {
        self.has(&|part| *part == Pattern::EndOfInput)
    }

    pub(super) fn spelling(&self) -> Option<Spelling> {
        let parts =
            if let Pattern::Sequence(parts) = self { parts } else { std::slice::from_ref(self) };
        let mut spelling = Spelling { text: String::new(), keeps_case: false, ignores_case: false };
        for part in parts {
            let Pattern::Set(set) = part else { return None };
            let (c, is_either) = set.only()?;
            spelling.text.push(c);
            spelling.ignores_case |= is_either;
            spelling.keeps_case |= !is_either && c.is_ascii_alphabetic();
        }
        (!parts.is_empty()).then_some(spelling)
    }

    /// How many characters of `text` it can match, from any of these counts on. A match that goes on
    /// past the end of the text counts as the whole text.
    fn reach(&self, text: &[char], mut counts: Vec<usize>) -> Vec<usize> {
        let step = |set: &Set, count| match text.get(count) {
            Some(&c) => set.has(c).then_some(count + 1),
            None => Some(count),
        };
        counts = match self {
            _ if counts.is_empty() => counts,
            Pattern::Set(set) => counts.into_iter().filter_map(|count| step(set, count)).collect(),
            Pattern::Choice(all) => {
                all.iter().flat_map(|own| own.reach(text, counts.clone())).collect()
            }
            Pattern::Repeat { body, times, .. } => {
                let mut all = if *times == Times::Some { Vec::new() } else { counts.clone() };
                while !counts.is_empty() {
                    counts = body.reach(text, counts);
                    counts.retain(|count| !all.contains(count));
                    all.extend(&counts);
                    counts.retain(|_| *times != Times::Optional);
                }
                all
            }
            _ => self.children().iter().fold(counts, |counts, part| part.reach(text, counts)),
        };
        counts.sort_unstable();
        counts.dedup();
        counts
    }

    /// Whether it would match this whole text, if no loop were lazy.
    pub(super) fn matches(&self, text: &str) -> bool {
        let longer = Vec::from_iter(text.chars().chain([char::MAX]));
        self.reach(&longer, vec![0]).contains(&(longer.len() - 1))
    }

    /// Whether some match is this text, or begins with it.
    pub(super) fn can_begin_with(&self, text: &str) -> bool {
        let text = Vec::from_iter(text.chars());
        self.reach(&text, vec![0]).contains(&text.len())
    }
}
