//! Chooses the patterns of one mode's automaton, and the keywords that stay out of it.

use tbnf_tables::{Lexeme, ModeChange, ModeId, Pattern, PatternId, TerminalId};

use super::candidate::{Candidate, automaton};
use super::dfa::Dfa;
use super::line_ends::without_line_ends;
use super::modes::{Members, ModeMembers};
use super::plan::{Delimited, Lexer, Mode, Rule, Side};
use super::{classes, delimited, hidden, pattern};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lgr::LexicalToken;
use crate::limits;
use crate::notation::syntax::{Comment, File};
use crate::resolve::{Grammar, TerminalKind, TokenAction};
use crate::support::{SortedSet, sort_by_key};

/// Up to this many keywords that no class matches go into the automaton, which is faster.
const MOST_AUTOMATON_KEYWORDS: usize = 24;
const ASCII_WORD: &str = "A-Za-z0-9_";
/// With the blocks of Unicode that have most letters. The exact set would take seconds to compile.
const UNICODE_WORD: &str = r"A-Za-z0-9_\xC0-\xD6\xD8-\xF6\xF8-\u1FFF\u3040-\uD7FF";
const WHITE_SPACE: &str = " \t\n\r\x0b\x0c";

/// What all modes are planned from.
pub(super) struct Input<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) file: &'a File,
    pub(super) classes: &'a [classes::Class],
    pub(super) lexical: &'a [LexicalToken],
}

/// Adds a mode with these members to `lexer`. The first mode is `main`.
pub(super) fn plan_mode(
    &Input { grammar, file, classes, lexical }: &Input<'_>,
    ModeMembers { name, terminals: members }: &ModeMembers,
    lexer: &mut Lexer,
    report: &mut Report,
) {
    let is_main = lexer.modes.is_empty();
    let mut planner = Planner {
        grammar,
        file,
        lexer,
        report,
        candidates: Vec::new(),
        words: Vec::new(),
        unicode: None,
        name,
        line_feed: None,
    };
    planner.literals(members, is_main);
    if is_main {
        planner.line_comments(Some(if classes.iter().any(classes::Class::has_unicode_names) {
            UNICODE_WORD
        } else {
            ASCII_WORD
        }));
    }
    planner.classes(classes, members);
    planner.skips(lexical, members, is_main);
    planner.line_feed();
    planner.finish(is_main);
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
    /// The candidate of `<unicode_identifier>`, which has only its ASCII part.
    unicode: Option<usize>,
    name: &'a str,
    /// The literal `'\n'`, which is added last because its pattern depends on the others.
    line_feed: Option<Candidate>,
}

impl Planner<'_> {
    fn mode(&self) -> ModeId {
        ModeId(self.lexer.modes.len() as u16)
    }

    /// Whether a terminal is read only where it can stand. A soft keyword is read everywhere.
    fn is_soft(&self, id: TerminalId) -> bool {
        self.grammar.terminals[id.index()].soft.is_some()
            && self.lexer.soft_hosts.get(&id).is_none()
    }

    /// Adds a pattern to the mode's automaton, or gives it one of its own.
    fn add(&mut self, candidate: Candidate, is_unicode: bool) {
        let is_soft = self.is_soft(candidate.meaning.terminal);
        if !is_soft && candidate.context.is_empty() && !self.begins_like_line_comment(&candidate) {
            self.unicode = self.unicode.or(is_unicode.then_some(self.candidates.len()));
            return self.candidates.push(candidate);
        }
        let candidate = if is_soft { candidate } else { self.check_anchored(candidate) };
        let dfa = automaton(std::slice::from_ref(&candidate));
        let Some(dfa) = dfa.filter(|dfa| self.lexer.has_room_for(dfa)) else {
            return self.report_too_large(Some(&candidate));
        };
        let can_beat_comments = self.lexer.modes.is_empty() && (is_soft || candidate.hir.is_none());
        let openers = self.file.comments.iter().map(|comment| comment.opener.text.as_bytes());
        let spelt = openers.filter(|opener| can_beat_comments && dfa.spells(opener));
        let comment_opener = spelt.map(|opener| opener.len() as u16).min().unwrap_or(0);
        let (mode, Candidate { meaning, context, .. }) = (self.mode(), candidate);
        // An opener must be set against the best of all whole tokens, so it comes after them.
        let is_first = |side: &&Side| side.context.until.is_none() || context.until.is_some();
        let index = self.lexer.sides.iter().take_while(is_first).count();
        self.lexer.sides.insert(
            index,
            Side {
                meaning,
                mode,
                dfa: dfa.minimized(),
                is_soft,
                is_unicode,
                comment_opener,
                context,
            },
        );
    }

    /// Reports a class for the first column that the candidates so far hide. They all win ties against it.
    fn check_anchored(&mut self, candidate: Candidate) -> Candidate {
        let (context, terminal) = (&candidate.context, candidate.meaning.terminal);
        if !context.is_anchored
            || context.is_lazy
            || context.until.is_some()
            || terminal == TerminalId::ILLEGAL
        {
            return candidate;
        }
        self.candidates.push(candidate);
        if let Some(dfa) = self.dfa() {
            hidden::report_last(&self.candidates, &dfa, self.report);
        }
        self.candidates.pop().expect("it was just pushed")
    }

    /// Whether `candidate` is a literal that the automaton would lose to a line comment.
    fn begins_like_line_comment(&self, candidate: &Candidate) -> bool {
        let begins = |comment: &Comment| {
            let opener = pattern::literal(&comment.opener.text, self.file.ignore_case);
            comment.closer.is_none()
                && candidate.regex.strip_prefix(&opener).is_some_and(|rest| !rest.is_empty())
        };
        self.lexer.modes.is_empty()
            && candidate.hir.is_none()
            && self.file.comments.iter().any(begins)
    }

    fn literal(&self, id: TerminalId, change: Option<ModeChange>) -> Candidate {
        let regex =
            pattern::literal(&self.grammar.terminals[id.index()].text, self.file.ignore_case);
        Candidate::of_terminal(self.grammar, id, regex, change)
    }

    fn literals(&mut self, members: &Members, is_main: bool) {
        for &(id, change) in members.iter() {
            let terminal = &self.grammar.terminals[id.index()];
            let is_dropped =
                matches!(terminal.action, Some(TokenAction::Ignore | TokenAction::Error));
            if is_main && terminal.is_word() && change.is_none() && !is_dropped && !self.is_soft(id)
            {
                self.words.push(id);
            } else if terminal.kind == TerminalKind::Literal && terminal.text == "\n" {
                self.line_feed = Some(self.literal(id, change));
            } else if terminal.kind == TerminalKind::Literal {
                self.add(self.literal(id, change), false);
            }
        }
        for comment in self.file.comments.iter().filter(|_| is_main) {
            let is_opener = |id: &&TerminalId| {
                let terminal = &self.grammar.terminals[id.index()];
                terminal.kind == TerminalKind::Literal && terminal.text == comment.opener.text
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
            } else if comment.closer.is_some() && !self.is_covered(comment) {
                let regex = pattern::literal(&comment.opener.text, self.file.ignore_case);
                let opener =
                    Candidate::dropped(regex, Lexeme::Opener(self.lexer.blocks.len() as u16));
                self.candidates.push(opener.called("this comment", comment.opener.span));
                self.lexer.blocks.push(comment.clone());
            }
        }
    }

    /// Whether another comment has a prefix of this opener as its opener, and ends the same way.
    /// `/**` beside `/*` adds nothing, and would take the `*` from the closer of `/**/`.
    fn is_covered(&self, comment: &Comment) -> bool {
        let end = |comment: &Comment| {
            (comment.closer.as_ref().map(|closer| closer.text.clone()), comment.nested)
        };
        self.file.comments.iter().any(|other| {
            other.opener.text.len() < comment.opener.text.len()
                && comment.opener.text.starts_with(&other.opener.text)
                && end(other) == end(comment)
        })
    }

    fn classes(&mut self, classes: &[classes::Class], members: &Members) {
        for class in classes {
            let Some(&change) = members.get(&class.terminal) else { continue };
            let candidate =
                Candidate::of_terminal(self.grammar, class.terminal, String::new(), change);
            self.add(candidate.written_as(class.pattern.clone()), class.is_unicode);
        }
    }

    /// Adds the line comments whose opener ends in a letter or digit if the characters of a `word` are
    /// given, and the others if not. An opener like `REM` beats a class, as a literal does, but must not match the
    /// start of `REMOTE`.
    fn line_comments(&mut self, word: Option<&str>) {
        let is_chosen = |comment: &&Comment| {
            comment.closer.is_none()
                && comment.opener.text.ends_with(|c: char| c.is_ascii_alphanumeric())
                    == word.is_some()
        };
        let rest = word.map_or(r"[^\r\n]*".to_owned(), |word| format!(r"([^{word}\r\n][^\r\n]*)?"));
        for Comment { opener, .. } in self.file.comments.iter().filter(is_chosen) {
            let regex = pattern::literal(&opener.text, self.file.ignore_case) + &rest;
            self.candidates.push(
                Candidate::dropped(regex, Lexeme::Comment).called("this comment", opener.span),
            );
        }
    }

    fn skips(&mut self, lexical: &[LexicalToken], members: &Members, is_main: bool) {
        let indentation = self
            .grammar
            .indentation
            .as_ref()
            .filter(|rules| is_main || members.get(&rules.newline).is_some());
        let has_soft_line_feed =
            self.line_feed.as_ref().is_some_and(|found| self.is_soft(found.meaning.terminal));
        let own = self.file.skips.iter().filter(|skip| skip.is_in(self.name));
        let mut all: Vec<_> =
            own.map(|skip| (&skip.pattern, skip.until.as_ref(), Lexeme::Skip)).collect();
        if is_main {
            self.line_comments(None);
            all.extend(
                classes::unclaimed(self.grammar, lexical)
                    .map(|(pattern, lexeme)| (pattern, None, lexeme)),
            );
            let comments = self.file.pattern_comments.iter();
            all.extend(
                comments.map(|comment| (&comment.pattern, comment.until.as_ref(), Lexeme::Comment)),
            );
        }
        let has_own_skip = all.iter().any(|&(.., lexeme)| lexeme == Lexeme::Skip);
        let mut parse = |(written, until, lexeme)| {
            Some((written, self.report.take(pattern::parse(written, until))?, lexeme))
        };
        let mut all: Vec<_> = all.into_iter().filter_map(&mut parse).collect();
        let mut skips_line_ends = false;
        // The others depend on these.
        sort_by_key(&mut all, |(_, parsed, _)| !parsed.context.is_anchored);
        for (written, mut parsed, lexeme) in all {
            // White space must stop at the start of a line if a pattern can begin there with a blank.
            let is_indented = |side: &Side| {
                side.mode == self.mode()
                    && side.context.is_anchored
                    && WHITE_SPACE.bytes().any(|blank| side.dfa.can_begin_with(&[blank]))
            };
            let stops_at_lines =
                !parsed.context.is_anchored && self.lexer.sides.iter().any(is_indented);
            if (indentation.is_some() || has_soft_line_feed || stops_at_lines)
                && Dfa::new([&*parsed.regex].into_iter())
                    .is_some_and(|dfa| dfa.winner(b"\n").is_some())
            {
                skips_line_ends = true;
                let Some(hir) = without_line_ends(&parsed.hir)
                    .filter(|hir| hir.properties().minimum_len() > Some(0))
                else {
                    continue;
                };
                (parsed.regex, parsed.hir) = (hir.to_string(), hir);
            }
            let candidate =
                Candidate::dropped(String::new(), lexeme).called("this pattern", written.span);
            self.add(candidate.written_as(parsed), false);
        }
        if let Some(rules) = indentation {
            let line_end = Candidate::of_terminal(
                self.grammar,
                rules.newline,
                r"\r\n?|\n".to_owned(),
                members.get(&rules.newline).copied().flatten(),
            );
            self.candidates.push(line_end);
        } else if skips_line_ends {
            self.candidates.push(Candidate::dropped(r"[\r\n]".to_owned(), Lexeme::Skip));
        }
        if is_main && !has_own_skip {
            let blanks = if indentation.is_some() { " \t\x0b\x0c" } else { WHITE_SPACE };
            // A run of blanks must not swallow a token, such as '\n', that begins inside it.
            let begins_token = |dfa: &Dfa| blanks.bytes().any(|blank| dfa.can_begin_with(&[blank]));
            let is_single = self.line_feed.is_some()
                || self.lexer.sides.iter().any(|side| begins_token(&side.dfa))
                || self.dfa().is_some_and(|dfa| begins_token(&dfa));
            let class: String = blanks.bytes().map(|blank| format!(r"\x{blank:02X}")).collect();
            let regex = format!("[{class}]{}", if is_single { "" } else { "+" });
            self.candidates.push(Candidate::dropped(regex, Lexeme::Skip));
        }
    }

    /// Adds the literal `'\n'`, which takes CRLF unless the mode reads a lone CR as something else.
    /// A soft one takes any line end: a CR that it missed would silently join two lines.
    fn line_feed(&mut self) {
        let Some(mut candidate) = self.line_feed.take() else { return };
        let rule = self.dfa().and_then(|dfa| dfa.winner(b"\r"));
        let is_taken = rule.map(|rule| &self.candidates[rule]).is_some_and(|rival| {
            rival.meaning.lexeme == Lexeme::Skip
                || rival.hir.is_none() && self.grammar.indentation.is_none()
        });
        if self.is_soft(candidate.meaning.terminal) {
            candidate.regex = r"\r\n?|\n".to_owned();
        } else if !is_taken && !self.candidates.iter().any(|other| other.regex == "\r\n") {
            candidate.regex = r"\r?\n".to_owned();
        }
        // As a literal, it wins a tie.
        let count = self.candidates.len();
        self.add(candidate, false);
        if self.candidates.len() > count {
            self.candidates.rotate_right(1);
            self.unicode = self.unicode.map(|index| index + 1);
        }
    }

    fn dfa(&self) -> Option<Dfa> {
        automaton(&self.candidates)
    }

    fn finish(mut self, is_main: bool) {
        if self.candidates.is_empty() {
            // logos needs a pattern, and this one means that nothing matches.
            self.candidates.push(Candidate::dropped(r"\x00".to_owned(), Lexeme::Unmatched));
        }
        let Some(dfa) = self.dfa().filter(|dfa| self.lexer.has_room_for(dfa)) else {
            return self.report_too_large(None);
        };
        hidden::report(self.grammar, &self.candidates, &self.words, self.lexer, &dfa, self.report);
        let (mut dfa, planned) = (dfa.minimized(), self.candidates.len());
        let unmatched = self.find_delimited(&dfa);
        if is_main {
            let is_contested = |block: &Comment| dfa.can_go_on_after(block.opener.text.as_bytes());
            self.lexer.has_contested_openers = self.lexer.blocks.iter().any(is_contested);
            self.place_keywords(&dfa);
        }
        self.candidates.extend(
            unmatched.into_iter().map(|regex| Candidate::dropped(regex, Lexeme::Unmatched)),
        );
        if self.candidates.len() > planned {
            let Some(whole) = self.dfa().filter(|dfa| self.lexer.has_room_for(dfa)) else {
                return self.report_too_large(None);
            };
            dfa = whole.minimized();
        }
        let meanings: Vec<_> = self.candidates.iter().map(|candidate| candidate.meaning).collect();
        let unicode_word = self.unicode.map(|index| meanings[index]);
        let number = |Candidate { regex, meaning, .. }| {
            let number = match meaning {
                Pattern { lexeme: Lexeme::Plain, terminal, change: None }
                    if terminal != TerminalId::ILLEGAL =>
                {
                    terminal.index()
                }
                _ => {
                    self.lexer.patterns.push(meaning);
                    self.grammar.terminals.len() + self.lexer.patterns.len() - 1
                }
            };
            Rule { regex, pattern: PatternId(number as u16) }
        };
        let rules = self.candidates.into_iter().map(number).collect();
        self.lexer.modes.push(Mode {
            name: self.name.to_owned(),
            rules,
            meanings,
            dfa,
            unicode_word,
        });
    }

    fn report_too_large(&mut self, culprit: Option<&Candidate>) {
        let (patterns, literals): (Vec<_>, Vec<_>) = self
            .candidates
            .iter()
            .filter(|candidate| candidate.subject.is_some())
            .partition(|candidate| candidate.hir.is_some());
        let states = |candidate: &&Candidate| {
            automaton(std::slice::from_ref(candidate)).map_or(usize::MAX, |dfa| dfa.states().len())
        };
        // Building each alone is costly, so only a few patterns are compared.
        let mut longest = patterns;
        sort_by_key(&mut longest, |candidate| std::cmp::Reverse(candidate.regex.len()));
        let largest = longest
            .into_iter()
            .take(8)
            .map(|pattern| (states(&pattern), pattern))
            .max_by_key(|found| found.0);
        let literal_bytes: usize = literals.iter().map(|literal| literal.regex.len()).sum();
        let (blamed, help) = match culprit
            .or(largest.filter(|found| found.0 > literal_bytes / 8).map(|found| found.1))
        {
            Some(pattern) => (
                Some(pattern),
                "simplify the patterns; counted repetition like `{100}` is costly".to_owned(),
            ),
            None => (
                literals.iter().copied().max_by_key(|literal| literal.regex.len()),
                format!(
                    "each of the {} literals that are not single words adds states: write `is not` as two keywords",
                    literals.len()
                ),
            ),
        };
        let subject = blamed.and_then(|candidate| candidate.subject.as_ref());
        let span = subject.map_or(self.grammar.rules[0].name.span, |subject| subject.span);
        self.report
            .add(Diagnostic::limit(span, "states in the lexer", limits::LEXER_STATES).help(help));
    }

    /// Records the delimiters of each pattern. Returns a regex for each opener that is an error
    /// wherever it is not closed.
    fn find_delimited(&mut self, dfa: &Dfa) -> SortedSet<String> {
        let (mode, reversed) = (self.mode(), dfa.graph(true));
        let mut unmatched = SortedSet::default();
        let written = self.candidates.iter().enumerate().filter(|(_, own)| own.hir.is_some());
        let written =
            written.map(|(rule, own)| (own.meaning, dfa, delimited::find(dfa, &reversed, rule)));
        let lazy = self
            .lexer
            .sides
            .iter()
            .filter(|side| side.mode == mode && side.context.is_lazy && !side.is_soft);
        let lazy = lazy.map(|Side { meaning, dfa, .. }| {
            (*meaning, dfa, delimited::find(dfa, &dfa.graph(true), 0))
        });
        for (meaning, own, found) in written.chain(lazy) {
            let is_skipped = matches!(meaning.lexeme, Lexeme::Skip | Lexeme::Comment);
            if !is_skipped && meaning.terminal == TerminalId::ILLEGAL {
                continue;
            }
            for delimiters in found {
                // As with `%comment`, an unclosed `/*` must not be read as `/` and `*`.
                let opener = delimiters.opener.as_bytes();
                if is_skipped
                    && opener.len() > 1
                    && opener.iter().all(u8::is_ascii_punctuation)
                    && dfa.winner(opener).is_none()
                    && own.takes_any_text_after(opener)
                {
                    unmatched.insert(pattern::literal(&delimiters.opener, false));
                }
                self.lexer.delimited.push(Delimited {
                    delimiters,
                    terminal: meaning.terminal,
                    mode,
                });
            }
        }
        unmatched
    }

    /// The candidate that matches this keyword. Under `%ignore_case`, the same candidate must match
    /// it in lower and in upper case.
    fn host(&self, dfa: &Dfa, text: &str) -> Option<usize> {
        let winner = dfa.winner(text.as_bytes()).or(self.unicode);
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
                    lexeme: lexeme @ (Lexeme::Plain | Lexeme::Word),
                    change: None,
                }) => {
                    *lexeme = Lexeme::Word;
                    self.lexer.keywords.insert(word, Some(*terminal));
                }
                _ => loose.push(word),
            }
        }
        if loose.len() > MOST_AUTOMATON_KEYWORDS {
            loose.into_iter().for_each(|word| self.lexer.keywords.insert(word, None));
        } else {
            let literals: Vec<_> = loose.into_iter().map(|word| self.literal(word, None)).collect();
            self.unicode = self.unicode.map(|index| index + literals.len());
            self.candidates.splice(0..0, literals);
        }
    }
}
