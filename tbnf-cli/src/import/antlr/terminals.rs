//! Chooses how each lexeme is written: as a literal, a class, a `%skip` or a `%comment`.
//!
//! Of two matches of equal length ANTLR takes the earlier rule. TBNF takes a literal, then the earlier
//! class, and last what is skipped. So a lexeme keeps the plainer form only where that changes no tie.

use std::collections::{HashMap, HashSet};

use tbnf_grammar::{quote, tie_winners, unique};

use super::delimited::{comment, delimiters, greedy, is_row_of};
use super::lazy::{self, Parts};
use super::lexemes::{Change, Lexeme};
use super::pattern::Pattern;
use super::regex::{exact_regex, raw, regex};
use super::syntax::{DEFAULT_MODE, Place, Remark};

/// Indexes [`Terminals::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TerminalId(pub(super) usize);

#[derive(PartialEq)]
pub(super) enum Definition {
    Literal(String),
    /// What follows the `=`, the `%skip` or the `%comment`.
    Class(String),
    Skip(String),
    Comment(String),
    /// No text is ever this token, for this reason.
    Unread(String),
    /// It has no text, and is inserted at the end of the input.
    End,
}

pub(super) struct Terminal {
    /// As a rule has it.
    pub(super) written: String,
    /// Its name in ANTLR's grammar, if it has one.
    pub(super) name: String,
    /// What the parser rules call it.
    pub(super) token: String,
    pub(super) definition: Definition,
    /// The modes that read it.
    pub(super) modes: Vec<(String, Option<Change>)>,
    pub(super) is_skipped: bool,
    /// It can also be the end of the input.
    pub(super) can_be_end: bool,
    /// Its text is worth a field: it is not always the same, and no white space.
    pub(super) has_content: bool,
    pub(super) comments: Vec<String>,
}

#[derive(Default)]
pub(super) struct Terminals {
    pub(super) all: Vec<Terminal>,
    pub(super) ignores_case: bool,
    /// The terminals of each of ANTLR's tokens that reaches the parser.
    of_tokens: HashMap<String, Vec<TerminalId>>,
    /// Why a token does not.
    excuses: HashMap<String, String>,
    taken: HashSet<String>,
    /// The comments of rules that are left out, which go with the next.
    pub(super) comments: Vec<String>,
}

impl std::ops::Index<TerminalId> for Terminals {
    type Output = Terminal;

    fn index(&self, id: TerminalId) -> &Terminal {
        &self.all[id.0]
    }
}

/// How a lexeme fares against those of its mode that match the same text.
#[derive(Clone, Default)]
struct Ties {
    /// The earlier ones that win on some text of its own.
    losses: Vec<usize>,
    never_wins: bool,
    beats_a_token: bool,
}

fn ties(lexemes: &[Lexeme]) -> Vec<Ties> {
    let (mut ties, mut modes) = (vec![Ties::default(); lexemes.len()], HashSet::new());
    let patterns = Vec::from_iter(lexemes.iter().map(greedy));
    let is_apart = |pattern: &Pattern| pattern.is_lazy() || pattern.needs_end();
    for mode in lexemes.iter().map(|own| &own.mode).filter(|&mode| modes.insert(mode)) {
        let is_rival = |&index: &usize| {
            let (own, pattern) = (&lexemes[index], &patterns[index]);
            own.mode == *mode
                && !is_apart(pattern)
                && own.nesting.is_none()
                && *pattern != Pattern::NOTHING
        };
        let rivals = Vec::from_iter((0..lexemes.len()).filter(is_rival));
        let regexes = Vec::from_iter(rivals.iter().map(|&index| exact_regex(&patterns[index])));
        for (&index, winners) in rivals.iter().zip(tie_winners(&regexes).unwrap_or_default()) {
            let winners = Vec::from_iter(winners.into_iter().map(|winner| rivals[winner]));
            ties[index].never_wins = !winners.contains(&index);
            for winner in winners.into_iter().filter(|&winner| winner != index) {
                ties[index].losses.push(winner);
                ties[winner].beats_a_token |= !lexemes[index].is_skipped;
            }
        }
    }
    for (index, apart) in
        lexemes.iter().enumerate().filter(|&(index, _)| is_apart(&patterns[index]))
    {
        ties[index].beats_a_token |= apart.pattern.needs_end();
        for (later, own) in lexemes.iter().zip(&mut ties).skip(index + 1) {
            let is_matched =
                later.pattern.spelling().is_some_and(|own| apart.pattern.matches(&own.text));
            own.losses.extend((later.mode == apart.mode && is_matched).then_some(index));
        }
    }
    // The opener of a nested comment is a token by itself only where the comment is never closed.
    for (index, nested) in
        lexemes.iter().enumerate().filter(|(_, own)| own.nesting.is_some() && own.is_skipped)
    {
        let opener = delimiters(nested)
            .filter(|[opener, _]| opener.len() > 1)
            .map(|[opener, _]| Pattern::text(&opener));
        for (other, own) in lexemes.iter().zip(&mut ties) {
            if other.mode == nested.mode && opener.as_ref() == Some(&other.pattern) {
                *own = Ties { losses: vec![index], never_wins: true, beats_a_token: false };
            }
        }
    }
    ties
}

impl Terminals {
    pub(super) fn new(written: Vec<Lexeme>, remarks: &mut Vec<Remark>) -> Self {
        let (mut lexemes, mut ends) = (Vec::new(), Vec::new());
        for mut lexeme in written {
            let can_be_end =
                lexeme.pattern.can_be_empty(true) && !lexeme.pattern.can_be_empty(false);
            let Parts { greedy, lazy, last, loses_end } = lazy::split(lexeme.pattern.clone());
            if loses_end {
                remarks.push(lexeme.at.warning(
                    "without its closer this token is an error, and does not end at `EOF`",
                ));
            }
            let has_lazy = lazy != Pattern::NOTHING;
            let has_last = last != Pattern::NOTHING;
            if has_last {
                // ANTLR counts `EOF` as a character, so this match is longer than any other.
                let (is_only, mut own) = (greedy == Pattern::NOTHING && !has_lazy, lexeme.clone());
                if !is_only {
                    (own.name, own.comments) = (format!("{}_AT_END", own.name), Vec::new());
                }
                lexemes.insert(0, own.with(last, own.comments.clone(), own.nesting));
                ends.insert(0, can_be_end && is_only);
            }
            if greedy != Pattern::NOTHING || !has_lazy && !has_last {
                let (comments, nesting) =
                    (std::mem::take(&mut lexeme.comments), lexeme.nesting.filter(|_| !has_lazy));
                lexemes.push(lexeme.with(greedy, comments, nesting));
            }
            lexemes.extend(
                has_lazy.then(|| lexeme.with(lazy, lexeme.comments.clone(), lexeme.nesting)),
            );
            ends.resize(lexemes.len(), can_be_end);
        }
        let spellings = lexemes.iter().filter_map(|lexeme| lexeme.pattern.spelling());
        let votes = spellings.map(|own| i64::from(own.ignores_case) - i64::from(own.keeps_case));
        let mut terminals =
            Terminals { ignores_case: votes.sum::<i64>() > 0, ..Terminals::default() };
        let (ties, mut placed) = (ties(&lexemes), Vec::<(&Lexeme, TerminalId)>::new());
        for ((lexeme, own), can_be_end) in lexemes.iter().zip(&ties).zip(ends) {
            terminals.comments.extend(lexeme.comments.iter().cloned());
            if own.never_wins || lexeme.pattern == Pattern::NOTHING && !can_be_end {
                let excuse =
                    own.losses.first().map_or("it matches no text".to_owned(), |&winner| {
                        format!("{} is read in its place", lexemes[winner].token)
                    });
                terminals.excuses.insert(lexeme.token.clone(), excuse);
                continue;
            } else if lexeme.changes.len() > 1 {
                remarks.push(
                    lexeme.at.warning(
                        "a token can change the mode only once, so the last change is kept",
                    ),
                );
            }
            let mode = (lexeme.mode.clone(), lexeme.changes.last().cloned());
            // As one terminal with an earlier lexeme, it would have that one's priority.
            let keeps_ties =
                own.losses.iter().all(|&winner| lexemes[winner].pattern.spelling().is_some());
            let is_same = |&&(other, id): &&(&Lexeme, TerminalId)| {
                let is_alike = match &terminals[id].definition {
                    Definition::Comment(_) => false,
                    Definition::Skip(_) => mode.1.is_none() && !own.beats_a_token,
                    Definition::Literal(_) => own.losses.is_empty(),
                    _ => keeps_ties,
                };
                (other.token == lexeme.token || other.is_skipped)
                    && other.is_skipped == lexeme.is_skipped
                    && other.pattern == lexeme.pattern
                    && is_alike
            };
            if let Some(&(_, id)) = placed.iter().find(is_same) {
                terminals.all[id.0].modes.push(mode);
                continue;
            }
            let definition = terminals.definition(lexeme, own, &lexemes);
            if let Some(depth) =
                lexeme.nesting.filter(|_| !matches!(definition, Definition::Comment(_)))
            {
                remarks.push(lexeme.at.warning(format!(
                    "a pattern cannot be recursive, so this one nests only {depth} deep"
                )));
            }
            let id = terminals.add(&lexeme.name, definition);
            let terminal = &mut terminals.all[id.0];
            terminal.modes.push(mode);
            terminal.token.clone_from(&lexeme.token);
            let is_blank = ["\n", " "].iter().any(|blank| lexeme.pattern.can_begin_with(blank))
                && !lexeme.pattern.can_begin_with("a");
            terminal.has_content = lexeme.pattern.spelling().is_none() && !is_blank;
            (terminal.is_skipped, terminal.can_be_end) = (lexeme.is_skipped, can_be_end);
            if lexeme.is_skipped {
                terminals.excuses.insert(lexeme.token.clone(), "it is skipped".to_owned());
            } else {
                terminals.of_tokens.entry(lexeme.token.clone()).or_default().push(id);
            }
            placed.push((lexeme, id));
        }
        terminals
    }

    fn add(&mut self, name: &str, definition: Definition) -> TerminalId {
        let written = match &definition {
            Definition::Literal(text) => quote(text),
            _ => {
                let name = super::names::ascii(if name.is_empty() { "TEXT" } else { name });
                format!("<{}>", unique(&name, |name| self.taken.contains(&format!("<{name}>"))))
            }
        };
        self.taken.insert(written.clone());
        let (name, comments) = (name.to_owned(), std::mem::take(&mut self.comments));
        let (token, modes, is_skipped, can_be_end, has_content) = Default::default();
        self.all.push(Terminal {
            written,
            name,
            token,
            definition,
            modes,
            is_skipped,
            can_be_end,
            has_content,
            comments,
        });
        TerminalId(self.all.len() - 1)
    }

    fn definition(&self, lexeme: &Lexeme, ties: &Ties, all: &[Lexeme]) -> Definition {
        let mut rivals =
            all.iter().filter(|other| other.mode == lexeme.mode && !std::ptr::eq(*other, lexeme));
        let is_plain = lexeme.changes.is_empty();
        if lexeme.pattern == Pattern::NOTHING {
            return Definition::End;
        } else if lexeme.is_skipped
            && is_plain
            && lexeme.mode == DEFAULT_MODE
            && let Some(comment) = comment(lexeme, &Vec::from_iter(rivals.clone()))
        {
            return Definition::Comment(comment);
        } else if let Some(spelling) = lexeme.pattern.spelling()
            && !lexeme.is_skipped
            && ties.losses.is_empty()
            && !if self.ignores_case { spelling.keeps_case } else { spelling.ignores_case }
            && (!self.ignores_case || spelling.text.is_ascii())
            && !self.taken.contains(&quote(&spelling.text))
        {
            return Definition::Literal(spelling.text);
        }
        let pattern = match delimiters(lexeme) {
            Some([opener, closer])
                if lexeme.nesting.is_none()
                    && !is_row_of(&opener, rivals.clone())
                    && !rivals.any(|other| other.pattern.can_begin_with(&opener)) =>
            {
                let opener = Pattern::text(&opener);
                format!("{} until {:?}", raw(&regex(&opener)), closer.replace('$', "$$"))
            }
            _ => raw(&regex(&greedy(lexeme))),
        };
        match lexeme.is_skipped && is_plain && !ties.beats_a_token {
            true => Definition::Skip(pattern),
            false => Definition::Class(pattern),
        }
    }

    /// The terminals that a parser rule means by a token's name. One that no text is read as gets a
    /// pattern that is never met, so that the rules stay as they were written.
    pub(super) fn of_token(
        &mut self,
        token: &str,
        at: Place,
        remarks: &mut Vec<Remark>,
    ) -> Vec<TerminalId> {
        if !self.of_tokens.contains_key(token) {
            let excuse = self.excuses.get(token).map_or("no lexer rule makes it", |excuse| excuse);
            let (name, definition) = match token {
                "EOF" => ("at_end", Definition::End),
                _ => {
                    remarks.push(at.warning(format!("no text is read as `{token}`: {excuse}")));
                    (
                        if token.starts_with('\'') { "" } else { token },
                        Definition::Unread(excuse.to_owned()),
                    )
                }
            };
            let comments = std::mem::take(&mut self.comments);
            let id = self.add(name, definition);
            self.comments = comments;
            self.of_tokens.insert(token.to_owned(), vec![id]);
        }
        self.of_tokens[token].clone()
    }

    /// Those that a wildcard matches.
    pub(super) fn with_text(&self) -> impl Iterator<Item = TerminalId> {
        let has_text = |own: &Terminal| {
            !own.is_skipped
                && matches!(own.definition, Definition::Literal(_) | Definition::Class(_))
        };
        (0..self.all.len()).map(TerminalId).filter(move |&id| has_text(&self[id]))
    }
}
