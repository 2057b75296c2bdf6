//! Turns lexer rules into patterns with their commands applied, in the order of their priority.

use std::collections::HashMap;

use super::fragments::{Expanded, Fragments};
use super::pattern::{Pattern, Set};
use super::syntax::{DEFAULT_MODE, Form, Grammar, Parsed, Place, Remark, Role, Rule, Times};

/// How many rules with `more` a token may be made of, not counting repeats.
const MOST_PIECES: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Change {
    Push(String),
    Switch(String),
    Pop,
}

/// One way to read a token, in one mode.
#[derive(Clone)]
pub(super) struct Lexeme {
    /// Its rule's name, which is empty for a literal that only a parser rule has.
    pub(super) name: String,
    /// What the parser calls its tokens.
    pub(super) token: String,
    pub(super) pattern: Pattern,
    pub(super) mode: String,
    pub(super) changes: Vec<Change>,
    pub(super) is_skipped: bool,
    /// Its text begins the next token.
    is_piece: bool,
    /// The rule is recursive, and the pattern nests only so deep.
    pub(super) nesting: Option<usize>,
    pub(super) comments: Vec<String>,
    pub(super) at: Place,
}

pub(super) struct Lexemes {
    pub(super) all: Vec<Lexeme>,
    /// For each literal in a parser rule, its token.
    pub(super) literals: HashMap<Vec<u32>, String>,
    /// The comments of the fragments after the last rule.
    pub(super) footer: Vec<String>,
}

pub(super) fn lexemes(grammar: &Grammar, remarks: &mut Vec<Remark>) -> Parsed<Lexemes> {
    let (mut fragments, mut all, mut comments) =
        (Fragments::new(grammar), Vec::<Lexeme>::new(), Vec::new());
    let mut literals = HashMap::new();
    for rule in grammar.lexer_rules() {
        comments.extend(rule.comments.iter().cloned());
        comments.extend(rule.alternatives.iter().flat_map(|own| own.comments.clone().into_lines()));
        if rule.is_fragment {
            // A fragment is written out, so what is said of it goes with the rule that uses it.
            if let Some(user) = all.last_mut().filter(|_| fragments.used.contains(&*rule.name)) {
                user.comments.append(&mut comments);
            }
            continue;
        }
        let Expanded { pattern, nesting } = fragments.expand(rule)?;
        let mut lexeme = Lexeme::new(&rule.name, pattern, rule.at);
        (lexeme.nesting, lexeme.comments) = (nesting, std::mem::take(&mut comments));
        lexeme.obey(rule, grammar)?;
        if let [only] = &rule.alternatives[..]
            && let [element] = &only.elements[..]
            && let Form::Literal(text) = &element.form
        {
            literals.entry(text.clone()).or_insert_with(|| lexeme.token.clone());
        }
        all.push(lexeme);
    }
    let mut implicit = Vec::new();
    for rule in grammar.parser_rules() {
        rule.each(&mut |element| {
            if let Form::Literal(text) = &element.form
                && !literals.contains_key(text)
            {
                let ignores_case = rule.ignores_case == Some(true);
                let mut lexeme =
                    Lexeme::new("", Fragments::literal(text, ignores_case), element.at);
                lexeme.token = format!(
                    "'{}'",
                    String::from_iter(text.iter().filter_map(|&c| char::from_u32(c)))
                );
                literals.insert(text.clone(), lexeme.token.clone());
                implicit.push(lexeme);
            }
        });
    }
    if let Some(first) = implicit.first().filter(|_| grammar.role == Role::Parser) {
        remarks.push(first.at.warning("the lexer has no rule for this literal, so it gets one"));
    }
    implicit.append(&mut all);
    Ok(Lexemes { all: join_pieces(implicit, remarks), literals, footer: comments })
}

impl Lexeme {
    fn new(name: &str, pattern: Pattern, at: Place) -> Self {
        let (name, token, mode) = (name.to_owned(), name.to_owned(), DEFAULT_MODE.to_owned());
        let (changes, is_skipped, is_piece, nesting, comments) = Default::default();
        Lexeme { name, token, pattern, mode, changes, is_skipped, is_piece, nesting, comments, at }
    }

    pub(super) fn with(
        &self,
        pattern: Pattern,
        comments: Vec<String>,
        nesting: Option<usize>,
    ) -> Self {
        Lexeme { pattern, comments, nesting, ..self.clone() }
    }

    fn obey(&mut self, rule: &Rule, grammar: &Grammar) -> Parsed<()> {
        self.mode.clone_from(&rule.mode);
        for command in rule.alternatives.iter().flat_map(|own| &own.commands) {
            let mode = |name: &str| match name {
                "0" | DEFAULT_MODE => Ok(DEFAULT_MODE.to_owned()),
                _ if grammar.lexer_rules().any(|rule| rule.mode == name) => Ok(name.to_owned()),
                _ => Err(command.at.error(format!("there is no mode `{name}`"))),
            };
            match (&*command.name, command.argument.as_deref()) {
                ("skip", None) => self.is_skipped = true,
                ("more", None) => self.is_piece = true,
                ("channel", Some("0" | "DEFAULT_TOKEN_CHANNEL")) => {}
                ("channel", Some(_)) => self.is_skipped = true,
                ("type", Some(token)) => self.token = token.to_owned(),
                ("popMode", None) => self.change(Change::Pop),
                ("pushMode", Some(name)) => self.change(Change::Push(mode(name)?)),
                ("mode", Some(name)) => self.change(Change::Switch(mode(name)?)),
                _ => {
                    return Err(command.at.error("ANTLR has no such command, or not in this form"));
                }
            }
        }
        Ok(())
    }

    /// Adds a change of mode, and joins it with the one before if they amount to one.
    fn change(&mut self, change: Change) {
        match (self.changes.pop(), change) {
            (Some(Change::Push(_)), Change::Pop) => {}
            (Some(Change::Push(_)), Change::Switch(mode)) => self.changes.push(Change::Push(mode)),
            (Some(Change::Pop), Change::Push(mode)) => self.changes.push(Change::Switch(mode)),
            (Some(Change::Switch(_)), last @ (Change::Pop | Change::Switch(_))) => {
                self.change(last)
            }
            (before, last) => self.changes.extend(before.into_iter().chain([last])),
        }
        if self.changes == [Change::Switch(self.mode.clone())] {
            self.changes.clear();
        }
    }

    /// The mode that reads what comes next, unless that is one that was pushed earlier.
    fn next_mode(&self) -> Option<&str> {
        match self.changes.last() {
            None => Some(&self.mode),
            Some(Change::Push(mode) | Change::Switch(mode)) => Some(mode),
            Some(Change::Pop) => None,
        }
    }
}

/// Puts each rule with `more` together with the rules that can come after it.
fn join_pieces(all: Vec<Lexeme>, remarks: &mut Vec<Remark>) -> Vec<Lexeme> {
    let mut joined = Vec::new();
    for lexeme in &all {
        if !lexeme.is_piece {
            joined.push(lexeme.clone());
        } else if join(lexeme, &all, MOST_PIECES, &mut joined).is_none() {
            remarks.push(lexeme.at.warning("some tokens that begin with this `more` are left out"));
        }
    }
    // A mode that only `more` enters is now a part of a pattern.
    let mut entered = vec![DEFAULT_MODE];
    for index in 0.. {
        let Some(&mode) = entered.get(index) else { break };
        for change in joined.iter().filter(|own| own.mode == mode).flat_map(|own| &own.changes) {
            if let Change::Push(target) | Change::Switch(target) = change
                && !entered.contains(&&**target)
            {
                entered.push(target);
            }
        }
    }
    let entered = Vec::from_iter(entered.into_iter().map(str::to_owned));
    let (mut kept, mut comments) = (Vec::<Lexeme>::new(), Vec::new());
    for mut lexeme in joined {
        comments.append(&mut lexeme.comments);
        if entered.contains(&lexeme.mode) {
            kept.push(Lexeme { comments: std::mem::take(&mut comments), ..lexeme });
        }
    }
    kept.last_mut().into_iter().for_each(|last| last.comments.append(&mut comments));
    kept
}

fn join(begun: &Lexeme, all: &[Lexeme], pieces: usize, joined: &mut Vec<Lexeme>) -> Option<()> {
    let mode = begun.next_mode().filter(|_| pieces > 0 && joined.len() < 4 * all.len())?;
    let (repeated, endings): (Vec<_>, Vec<_>) = (all.iter().filter(|own| own.mode == mode))
        .partition(|own| own.is_piece && own.changes.is_empty());
    let (mut is_whole, mut comments) = (Some(()), begun.comments.clone());
    for ending in endings {
        let middle = middle(&repeated, &ending.pattern);
        let pattern = Pattern::sequence([begun.pattern.clone(), middle, ending.pattern.clone()]);
        let (mode, changes) = (begun.mode.clone(), begun.changes.clone());
        let comments = std::mem::take(&mut comments);
        let mut longer = Lexeme { pattern, mode, changes, comments, ..ending.clone() };
        ending.changes.iter().for_each(|change| longer.change(change.clone()));
        match longer.is_piece {
            true => is_whole = is_whole.and(join(&longer, all, pieces - 1, joined)),
            false => joined.push(longer),
        }
    }
    is_whole
}

/// Any number of the `repeated` pieces, up to the `ending`.
fn middle(repeated: &[&Lexeme], ending: &Pattern) -> Pattern {
    let (mut single, mut choices) = (Vec::new(), Vec::new());
    for piece in repeated {
        match &piece.pattern {
            Pattern::Set(set) => single.push(set.clone()),
            longer => choices.push(longer.clone()),
        }
    }
    // At each step the longest match wins, so a single character comes last and yields to a closer.
    let mut single = single.into_iter().reduce(Set::union);
    let is_lazy = !matches!(ending, Pattern::Set(_));
    if let Pattern::Set(closer) = ending {
        let escapes = choices.iter().filter_map(|longer| match longer.children() {
            [Pattern::Set(first), Pattern::Set(any)] if *any == Set::any() => Some(first.clone()),
            _ => None,
        });
        single = single.map(|set| escapes.chain([closer.clone()]).fold(set, Set::without));
    }
    choices.extend(single.map(Pattern::set));
    Pattern::repeat(Pattern::choice(choices), Times::Any, is_lazy)
}
