//! Terminals to the patterns of a lexical automaton.
//!
//! A keyword stays out of the automaton if some class matches it too: the class's tokens are looked
//! up in a hash table, with the same result. Hundreds of keywords in a logos automaton would take
//! minutes to build.

pub(crate) mod builtin;
mod classes;
mod dfa;
mod modes;
mod pattern;

use std::collections::BTreeMap;

pub(crate) use dfa::Dfa;
use regex_syntax::hir::Hir;
use tbnf_tables::{Lexeme, Pattern, PatternId, Quote, TerminalId};

use crate::check::{Grammar, Resolved, Sort, Treatment};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lgr::LexicalToken;
use crate::limits;
use crate::notation::syntax::{Comment, File};
use crate::source::Span;

/// Up to this many keywords that no class matches go into the automaton, which is faster.
const MOST_AUTOMATON_KEYWORDS: usize = 24;
const WHITE_SPACE: &str = " \t\n\r\x0b\x0c";

/// One pattern of a mode's automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// In the syntax of the regex crate.
    pub regex: String,
    /// `None` for text that the automaton itself skips.
    pub pattern: Option<PatternId>,
}

#[derive(Debug, Default)]
pub(crate) struct Lexer {
    /// For each mode, its rules; the earlier wins a tie. There is none under `%external`.
    pub(crate) modes: Vec<Vec<Rule>>,
    pub(crate) patterns: Vec<Pattern>,
    /// The hashed keywords, each with the class that matches it.
    pub(crate) keywords: BTreeMap<TerminalId, Option<TerminalId>>,
    pub(crate) blocks: Vec<Comment>,

    pub(crate) contested_openers: bool,
    pub(crate) quotes: Vec<Quote>,
    pub(crate) ignore_case: bool,
    pub(crate) ends_at_ctrl_z: bool,
}

/// A rule before it is numbered.
#[derive(Clone)]
struct Candidate {
    regex: String,
    meaning: Pattern,
    /// What to say if it can never win.
    subject: Option<(String, Span)>,
    hir: Option<Hir>,
}

impl Candidate {
    fn new(
        regex: String,
        terminal: TerminalId,
        lexeme: Lexeme,
        subject: Option<(String, Span)>,
    ) -> Self {
        Candidate { regex, meaning: Pattern { terminal, lexeme }, subject, hir: None }
    }

    fn dropped(regex: String, lexeme: Lexeme, subject: Option<(String, Span)>) -> Self {
        Candidate::new(regex, TerminalId::ILLEGAL, lexeme, subject)
    }

    fn of_terminal(grammar: &Grammar, id: TerminalId, regex: String, lexeme: Lexeme) -> Self {
        let terminal = &grammar.terminals[id.index()];
        let subject = Some((format!("`{}`", terminal.written()), terminal.span));
        match terminal.treatment {
            Some(Treatment::Ignore) if lexeme == Lexeme::Plain => {
                Candidate::dropped(regex, Lexeme::Skip, subject)
            }
            Some(Treatment::Error) => Candidate::dropped(regex, Lexeme::Plain, subject),
            _ => Candidate::new(regex, id, lexeme, subject),
        }
    }
}

pub(crate) fn plan(
    resolved: &Resolved,
    file: &File,
    lexical: &[LexicalToken],
    report: &mut Report,
) -> Lexer {
    let mut lexer = Lexer {
        ignore_case: file.ignore_case,
        ends_at_ctrl_z: file.skips.is_empty(),
        ..Lexer::default()
    };
    let grammar = &resolved.grammar;
    if let Some(span) = file.external {
        classes::check_external(grammar, file, lexical, span, report);
        let host = classes::identifier(grammar);
        lexer.keywords = grammar
            .own_terminals()
            .filter(|(_, terminal)| terminal.is_word())
            .map(|(id, _)| (id, host))
            .collect();
    } else {
        let classes = classes::patterns(grammar, lexical, report);
        for (mode, members) in modes::members(resolved, file, report).iter().enumerate() {
            let mut planner = Planner {
                grammar,
                file,
                lexer: &mut lexer,
                report,
                candidates: Vec::new(),
                words: Vec::new(),
            };
            planner.literals(members, mode == 0);
            planner.classes(&classes, members);
            if mode == 0 {
                planner.skips(lexical);
            }
            planner.finish(mode == 0);
        }
    }
    for (id, terminal) in grammar.own_terminals() {
        if let Some(span) =
            terminal.soft.filter(|_| lexer.keywords.get(&id).copied().flatten().is_none())
        {
            let error = Diagnostic::error(
                Code::Misplaced,
                span,
                format!("`{}` cannot be soft: no class of the grammar matches it", terminal.text),
            );
            report.add(
                error.help("a soft keyword is read as an identifier, so use one in some rule"),
            );
        }
    }
    lexer
}

/// Plans one mode.
struct Planner<'a> {
    grammar: &'a Grammar,
    file: &'a File,
    lexer: &'a mut Lexer,
    report: &'a mut Report,
    candidates: Vec<Candidate>,
    /// Keywords that may be hashed.
    words: Vec<TerminalId>,
}

impl Planner<'_> {
    fn literal(&self, id: TerminalId, lexeme: Lexeme) -> Candidate {
        let regex =
            pattern::literal(&self.grammar.terminals[id.index()].text, self.file.ignore_case);
        Candidate::of_terminal(self.grammar, id, regex, lexeme)
    }

    fn literals(&mut self, members: &BTreeMap<TerminalId, Lexeme>, is_main: bool) {
        for (&id, &lexeme) in members {
            let terminal = &self.grammar.terminals[id.index()];
            let is_dropped =
                matches!(terminal.treatment, Some(Treatment::Ignore | Treatment::Error));
            if is_main && terminal.is_word() && lexeme == Lexeme::Plain && !is_dropped {
                self.words.push(id);
            } else if terminal.sort == Sort::Literal {
                self.candidates.push(self.literal(id, lexeme));
            }
        }
        for comment in self.file.comments.iter().filter(|_| is_main) {
            let is_opener = |id: &&TerminalId| {
                let terminal = &self.grammar.terminals[id.index()];
                terminal.sort == Sort::Literal && terminal.text == comment.opener.text
            };
            if let Some(literal) =
                members.keys().find(is_opener).map(|id| &self.grammar.terminals[id.index()])
            {
                let error = Diagnostic::error(
                    Code::HiddenPattern,
                    literal.span,
                    format!("`{}` always begins a comment", literal.text),
                );
                self.report.add(
                    error.label(comment.opener.span, "this one").help("change one of the two"),
                );
            } else if comment.closer.is_some() {
                let (opener, subject) = (
                    Lexeme::Opener(self.lexer.blocks.len() as u16),
                    Some(("this comment".to_owned(), comment.opener.span)),
                );
                self.candidates.push(Candidate::dropped(
                    pattern::literal(&comment.opener.text, false),
                    opener,
                    subject,
                ));
                self.lexer.blocks.push(comment.clone());
            }
        }
    }

    fn classes(&mut self, classes: &[classes::Class], members: &BTreeMap<TerminalId, Lexeme>) {
        for class in classes {
            let Some(&change) = members.get(&class.terminal) else { continue };
            let lexeme = if class.is_unicode { Lexeme::UnicodeWord } else { change };
            let candidate =
                Candidate::of_terminal(self.grammar, class.terminal, class.regex.clone(), lexeme);
            self.candidates.push(Candidate { hir: Some(class.hir.clone()), ..candidate });
        }
        // Any other character may begin a Unicode identifier; the runtime finds out.
        if let Some(class) =
            classes.iter().find(|class| class.is_unicode && members.contains_key(&class.terminal))
        {
            self.candidates.push(Candidate::new(
                r"[^\x00-\x7F]".to_owned(),
                class.terminal,
                Lexeme::UnicodeWord,
                None,
            ));
        }
    }

    fn skips(&mut self, lexical: &[LexicalToken]) {
        let has_unicode_start = self.candidates.last().is_some_and(|last| last.subject.is_none());
        let unicode_start = self.candidates.pop_if(|_| has_unicode_start);
        for Comment { opener, .. } in
            self.file.comments.iter().filter(|comment| comment.closer.is_none())
        {
            let regex = pattern::literal(&opener.text, self.file.ignore_case) + r"[^\r\n]*";
            self.candidates.push(Candidate::dropped(
                regex,
                Lexeme::Comment,
                Some(("this comment".to_owned(), opener.span)),
            ));
        }
        let mut has_own_skip = !self.file.skips.is_empty();
        let own = self.file.skips.iter().map(|pattern| (pattern, Lexeme::Skip));
        for (pattern, lexeme) in own.chain(classes::unclaimed(self.grammar, lexical)) {
            has_own_skip |= lexeme == Lexeme::Skip;
            if self.report.take(pattern::parse(pattern)).is_some() {
                self.candidates.push(Candidate::dropped(
                    pattern::for_logos(pattern),
                    lexeme,
                    Some(("this pattern".to_owned(), pattern.span)),
                ));
            }
        }
        if !has_own_skip {
            // A run of blanks must not swallow a token, such as '\n', that begins inside it.
            let begins_token =
                |dfa: Dfa| WHITE_SPACE.bytes().any(|blank| dfa.can_begin_with(&[blank]));
            let repeat = if self.dfa().is_some_and(begins_token) { "" } else { "+" };
            self.candidates.push(Candidate::dropped(
                format!(r"[ \t\n\r\x0B\x0C]{repeat}"),
                Lexeme::Skip,
                None,
            ));
        }
        self.candidates.extend(unicode_start);
    }

    fn dfa(&self) -> Option<Dfa> {
        Dfa::new(
            &self
                .candidates
                .iter()
                .map(|candidate| Rule { regex: candidate.regex.clone(), pattern: None })
                .collect::<Vec<_>>(),
        )
    }

    fn finish(mut self, is_main: bool) {
        let surveyed = self
            .dfa()
            .map(|dfa| (dfa.survey(), dfa))
            .filter(|(survey, _)| survey.states <= limits::LEXER_STATES);
        let Some((survey, dfa)) = surveyed else {
            let largest = self
                .candidates
                .iter()
                .filter(|candidate| candidate.hir.is_some())
                .max_by_key(|candidate| candidate.regex.len());
            let span = largest
                .and_then(|candidate| candidate.subject.as_ref())
                .map_or(self.grammar.rules[0].name.span, |subject| subject.1);
            return self.report.add(
                limits::exceeded(span, "states in the lexer", limits::LEXER_STATES)
                    .help("simplify the patterns; counted repetition like `{100}` is costly"),
            );
        };
        self.report_hidden(&survey.winners);
        if is_main {
            self.lexer.contested_openers = self
                .lexer
                .blocks
                .iter()
                .any(|block| dfa.can_go_on_after(block.opener.text.as_bytes()));
            for candidate in &self.candidates {
                if let Some(byte) = candidate
                    .hir
                    .as_ref()
                    .and_then(pattern::quote)
                    .filter(|_| candidate.meaning.terminal != TerminalId::ILLEGAL)
                {
                    self.lexer.quotes.push(Quote {
                        byte,
                        terminal: candidate.meaning.terminal,
                        multiline: dfa.can_begin_with(&[byte, b'\n']),
                    });
                }
            }

            self.place_keywords(&dfa);
        }
        // The runtime must see every match that a loose keyword or a comment could outdo.
        let sees_skips = is_main
            && (self.lexer.contested_openers || self.lexer.keywords.values().any(Option::is_none));
        let number = |candidate: Candidate| {
            let pattern = match candidate.meaning {
                Pattern { lexeme: Lexeme::Skip, .. } if !sees_skips => None,
                Pattern { lexeme: Lexeme::Plain, terminal } if terminal != TerminalId::ILLEGAL => {
                    Some(PatternId(terminal.0))
                }
                meaning => {
                    self.lexer.patterns.push(meaning);
                    Some(PatternId(
                        (self.grammar.terminals.len() + self.lexer.patterns.len() - 1) as u16,
                    ))
                }
            };
            Rule { regex: candidate.regex, pattern }
        };
        let rules = self.candidates.into_iter().map(number).collect();
        self.lexer.modes.push(rules);
    }

    fn report_hidden(&mut self, winners: &[std::collections::BTreeSet<usize>]) {
        let is_keyword = |text: &[u8]| {
            self.words
                .iter()
                .any(|word| self.grammar.terminals[word.index()].text.as_bytes() == text)
        };
        for (index, candidate) in self.candidates.iter().enumerate() {
            let Some((subject, span)) = &candidate.subject else { continue };
            let all_matches = candidate.hir.as_ref().and_then(pattern::all_matches);
            let all_keywords = all_matches.is_some_and(|all| {
                all.literals().into_iter().flatten().all(|text| is_keyword(text.as_bytes()))
            });
            if all_keywords || !winners[index].contains(&index) {
                let error = Diagnostic::error(
                    Code::HiddenPattern,
                    *span,
                    format!("{subject} can never be read: all that it matches is something else"),
                );
                let rivals = winners[index]
                    .iter()
                    .filter_map(|&rival| self.candidates[rival].subject.as_ref())
                    .take(4);
                let error = rivals.fold(error, |error, (name, place)| {
                    if place == span { error } else { error.label(*place, format!("{name} wins")) }
                });
                self.report.add_strict(error.help(
                    "on equal length a literal wins, then the class declared first: declare this \
                     one earlier, or remove it",
                ));
            }
        }
    }

    /// The candidate whose tokens this keyword would be, in any case that counts.
    fn host(&self, dfa: &Dfa, text: &str) -> Option<usize> {
        let unicode = self
            .candidates
            .iter()
            .position(|candidate| candidate.meaning.lexeme == Lexeme::UnicodeWord);
        let winner = if text.is_ascii() {
            dfa.winner(text.as_bytes())
        } else {
            unicode.or(dfa.winner(text.as_bytes()))
        };
        let cases = [text.to_ascii_lowercase(), text.to_ascii_uppercase()];
        winner.filter(|_| {
            !self.file.ignore_case
                || !text.is_ascii()
                || cases.iter().all(|text| dfa.winner(text.as_bytes()) == winner)
        })
    }

    fn place_keywords(&mut self, dfa: &Dfa) {
        let mut loose = Vec::new();
        for word in std::mem::take(&mut self.words) {
            let host = self
                .host(dfa, &self.grammar.terminals[word.index()].text)
                .map(|host| &mut self.candidates[host].meaning);
            match host.filter(|host| host.terminal != TerminalId::ILLEGAL) {
                Some(Pattern {
                    terminal,
                    lexeme: lexeme @ (Lexeme::Plain | Lexeme::Word | Lexeme::UnicodeWord),
                }) => {
                    *lexeme = if *lexeme == Lexeme::Plain { Lexeme::Word } else { *lexeme };
                    self.lexer.keywords.insert(word, Some(*terminal));
                }
                _ => loose.push(word),
            }
        }
        if loose.len() > MOST_AUTOMATON_KEYWORDS {
            self.lexer.keywords.extend(loose.into_iter().map(|word| (word, None)));
        } else {
            let literals: Vec<_> =
                loose.into_iter().map(|word| self.literal(word, Lexeme::Plain)).collect();
            self.candidates.splice(0..0, literals);
        }
    }
}
