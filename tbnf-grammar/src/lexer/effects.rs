//! Reports directives about tokens that can have no effect, because of what else is said of them.

use tbnf_tables::{ModeChange, ModeId, TerminalId};

use super::plan::Lexer;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::syntax::{File, Insert, Mention, ModeMember, Spelling};
use crate::resolve::{Grammar, Resolved, TerminalKind, TokenAction};
use crate::source::Span;

struct Checker<'a> {
    resolved: &'a Resolved,
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    report: &'a mut Report,
}

pub(super) fn check(resolved: &Resolved, file: &File, lexer: &Lexer, report: &mut Report) {
    let mut checker = Checker { resolved, grammar: &resolved.grammar, lexer, report };
    checker.terminals();
    checker.indentation(file);
    file.inserts.iter().for_each(|insert| checker.insert(insert));
    checker.modes(file);
}

impl Checker<'_> {
    fn warn(&mut self, span: Span, what: &str, why: &str) {
        let message = format!("{what} has no effect: {why}");
        self.report.add(Diagnostic::warning(Code::NoEffect, span, message).help("remove it"));
    }

    fn find(&self, mention: &Mention) -> Option<TerminalId> {
        self.resolved.names.find(mention)
    }

    fn is_inserted(&self, id: TerminalId, by_after: bool) -> bool {
        let mut own = self.grammar.insertions.iter().filter(|insertion| insertion.terminal == id);
        own.any(|insertion| insertion.after.is_some() == by_after)
    }

    /// Whether no text is ever read as this terminal, though the parser can be given it.
    fn has_no_text(&self, id: TerminalId) -> bool {
        let terminal = &self.grammar.terminals[id.index()];
        match &self.grammar.indentation {
            Some(rules) if rules.makes(id) => id != rules.newline,
            _ => {
                let is_inserted = self.is_inserted(id, true) || self.is_inserted(id, false);
                is_inserted
                    && terminal.pattern.is_none()
                    && !self.lexer.modes.is_empty()
                    && !self.lexer.reads(id)
            }
        }
    }

    /// Why the parser is never offered a token of this terminal, if that is so.
    fn why_unseen(&self, id: TerminalId) -> Option<String> {
        let terminal = &self.grammar.terminals[id.index()];
        let is_left_out = self.grammar.indentation.as_ref().is_some_and(|rules| {
            rules.makes(id)
                && !if id == rules.newline { rules.keeps_newlines } else { rules.keeps_blocks }
        });
        let why = match terminal.action {
            _ if self.is_inserted(id, true) => return None,
            Some(TokenAction::Ignore) => "is ignored",
            Some(TokenAction::Error) => "is an error",
            _ if is_left_out => "is in no rule, so the layout does not make it",
            _ if terminal.kind == TerminalKind::Semantic => "is never read, but made from a class",
            _ if id == TerminalId::ERROR => "is made only by recovery",
            _ if self.has_no_text(id) && !self.grammar.is_layout(id) => "has no text",
            _ => return None,
        };
        Some(format!("`{}` {why}", terminal.written()))
    }

    fn terminals(&mut self) {
        for (id, terminal) in self.grammar.own_terminals() {
            let has_no_text = || format!("`{}` has no text", terminal.written());
            if (terminal.action.is_some() || terminal.lookup) && self.has_no_text(id) {
                self.warn(terminal.span, "this token action", &has_no_text());
            }
            let Some(span) = terminal.soft.filter(|_| terminal.kind != TerminalKind::Semantic)
            else {
                continue;
            };
            let is_empty = self.has_no_text(id) && !self.grammar.is_layout(id);
            if let Some(why) = self.why_unseen(id).or_else(|| is_empty.then(has_no_text)) {
                self.warn(span, "`%soft`", &why);
            }
        }
    }

    fn indentation(&mut self, file: &File) {
        let (Some(indent), Some(rules)) = (&file.indent, &self.grammar.indentation) else { return };
        if !rules.keeps_newlines && !rules.keeps_blocks {
            return self.warn(
                indent.span,
                "`%indent`",
                "no rule has `<newline>`, `<indent>` or `<dedent>`",
            );
        }
        for bracket in &indent.brackets {
            let Some(id) = self.find(bracket) else { continue };
            let why = match self.grammar.is_layout(id) {
                true => Some("the layout makes this terminal".to_owned()),
                false => self.why_unseen(id).filter(|_| !self.is_inserted(id, false)),
            };
            why.inspect(|why| self.warn(bracket.name.span, "this bracket", why));
        }
    }

    fn insert(&mut self, Insert { terminal, after, before }: &Insert) {
        let Some(id) = self.find(terminal) else { return };
        let is_condition = |mention: &&Mention| {
            mention.spelling == Spelling::Class
                && ["newline", "same_line", "adjacent"].contains(&&*mention.name.text)
        };
        let (is_forced, rules) = (!after.is_empty(), self.grammar.indentation.as_ref());
        let mut faults = Vec::new();
        if is_forced
            && !self
                .grammar
                .alternatives()
                .flat_map(|alternative| alternative.leaves())
                .any(|leaf| leaf.terminal() == Some(id))
        {
            faults.push((terminal, format!("no rule has `{}`", terminal.written())));
        }
        for mention in after {
            let why = match self.find(mention) {
                None if is_condition(&mention) => {
                    Some(format!("`{}` is no token here", mention.written()))
                }
                None => None,
                Some(TerminalId::END) => {
                    Some("nothing comes after the end of the input".to_owned())
                }
                Some(listed)
                    if rules.is_some_and(|rules| (id, listed) == (rules.indent, rules.dedent)) =>
                {
                    Some("each block that ends would open another".to_owned())
                }
                Some(listed) if self.has_no_text(listed) && !self.grammar.is_layout(listed) => {
                    Some("`after` looks only at tokens of the text and of the layout".to_owned())
                }
                Some(listed) => self.why_unseen(listed),
            };
            faults.extend(why.map(|why| (mention, why)));
        }
        for mention in before.iter().filter(|mention| !is_condition(mention)) {
            let why =
                self.find(mention).and_then(|listed| match is_forced && self.has_no_text(listed) {
                    true => {
                        Some("with `after`, it looks only at the next token of the text".to_owned())
                    }
                    false => self.why_unseen(listed),
                });
            faults.extend(why.map(|why| (mention, why)));
        }
        for (mention, why) in faults {
            // A released grammar may have such a rule without `after`, and must still load.
            if is_forced {
                let error = Diagnostic::error(
                    Code::Misplaced,
                    mention.name.span,
                    format!("this cannot work: {why}"),
                );
                self.report.add(error.help("take it out of the `%insert`"));
            } else {
                self.warn(mention.name.span, "this part of `%insert`", &why);
            }
        }
    }

    fn modes(&mut self, file: &File) {
        let mut entered = vec![ModeId::MAIN];
        for index in 0.. {
            let Some(&mode) = entered.get(index) else { break };
            for rule in self.lexer.mode_rules.iter().filter(|rule| rule.mode == mode) {
                if let ModeChange::Push(target) | ModeChange::Switch(target) = rule.change
                    && !entered.contains(&target)
                {
                    entered.push(target);
                }
            }
        }
        let mut listed = Vec::new();
        for mode in &file.modes {
            let index = self.lexer.modes.iter().position(|known| known.name == mode.name.text);
            if index.is_some_and(|index| !entered.contains(&ModeId(index as u16))) {
                self.warn(mode.name.span, "this mode", "no token enters it");
            }
            for member in mode.members.iter().filter(|member| member.change.is_some()) {
                let ModeMember { terminal: mention, .. } = member;
                let Some(id) = self.find(mention) else { continue };
                listed.push((&mode.name.text, id, member));
                let terminal = &self.grammar.terminals[id.index()];
                let is_made = self.grammar.is_layout(id) && self.has_no_text(id)
                    || terminal.kind == TerminalKind::Semantic;
                if is_made || terminal.action == Some(TokenAction::Error) || id == TerminalId::END {
                    let why = format!("the lexer does not read `{}`", terminal.written());
                    self.warn(mention.name.span, "this change of mode", &why);
                }
            }
        }
        for (name, id, member) in listed {
            let all = file
                .modes
                .iter()
                .filter(|mode| mode.name.text == *name)
                .flat_map(|mode| &mode.members);
            let last = all.rev().find(|other| self.find(&other.terminal) == Some(id));
            if last.is_some_and(|last| last.terminal.name.span != member.terminal.name.span) {
                self.warn(
                    member.terminal.name.span,
                    "this change of mode",
                    "the mode lists the terminal again",
                );
            }
        }
    }
}
