//! Reads the declarations and the rules of a Bison file.

use std::collections::HashMap;

use super::lex::{Kind, Token, code_with_names, tokenize, unquote};
use super::model::{
    Alternative, Grammar, Level, Parsed, Place, Remarks, Rule, Symbol, SymbolId, error,
};
use crate::import::comments::Comments;

/// These say only how the parser's code is written.
const ABOUT_CODE: &str = "code debug define defines destructor error-verbose file-prefix fixed-output-files header \
    initial-action language lex-param locations name-prefix no-lines nterm output param parse-param printer pure-parser \
    require token-table union verbose yacc";

/// With these an action decides whether the input is accepted.
const VERDICTS: [&str; 4] = ["YYERROR", "YYABORT", "YYACCEPT", "YYBACKUP"];

struct Reader<'s, 'r> {
    /// In reverse.
    tokens: Vec<Token<'s>>,
    /// Of the tokens that were read, the comments that nothing has taken yet.
    comments: Vec<String>,
    grammar: Grammar,
    /// By a name, or by a literal's first quote and its text.
    ids: HashMap<String, SymbolId>,
    remarks: &'r mut Remarks,
}

pub(super) fn read(text: &str, remarks: &mut Remarks) -> Parsed<Grammar> {
    let mut tokens = tokenize(text)?;
    let header = std::mem::take(&mut tokens[0].comments.above);
    tokens.reverse();
    let grammar = Grammar { header, ..Grammar::default() };
    let mut reader = Reader { tokens, comments: Vec::new(), grammar, ids: HashMap::new(), remarks };
    while !reader.eat("%%") {
        let kind = reader.peek().kind;
        match kind {
            Kind::Directive => reader.declaration()?,
            Kind::Code => _ = reader.bump(),
            _ if reader.eat(";") => {}
            _ => return Err(reader.expected("a declaration or `%%`")),
        }
    }
    reader.comments.clear();
    while reader.peek().kind != Kind::End {
        if reader.peek().kind == Kind::Directive {
            reader.declaration()?;
        } else if !reader.eat(";") {
            reader.rule()?;
        }
    }
    let footer = reader.comments_above();
    reader.choose_preferred();
    Ok(Grammar { footer, ..reader.grammar })
}

impl<'s> Reader<'s, '_> {
    fn peek(&self) -> &Token<'s> {
        &self.tokens[self.tokens.len() - 1]
    }

    fn expected(&self, what: &str) -> Box<tbnf_grammar::Diagnostic> {
        error(self.peek().at, format!("expected {what}"))
    }

    fn next_comments(&mut self) -> &mut Comments {
        let last = self.tokens.len() - 1;
        &mut self.tokens[last].comments
    }

    /// All the comments up to the next token.
    fn comments_above(&mut self) -> Vec<String> {
        let Comments { above, beside } = std::mem::take(self.next_comments());
        [std::mem::take(&mut self.comments), beside, above].concat()
    }

    /// All the comments up to the end of the line.
    fn comments_beside(&mut self) -> Vec<String> {
        [std::mem::take(&mut self.comments), std::mem::take(&mut self.next_comments().beside)]
            .concat()
    }

    /// The end is never passed.
    fn bump(&mut self) -> (&'s str, Place) {
        self.comments = self.comments_above();
        let read = (self.peek().text, self.peek().at);
        self.tokens.pop_if(|token| token.kind != Kind::End);
        read
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_there = (self.peek().kind, self.peek().text) == (Kind::Sign, sign);
        is_there.then(|| self.bump()).is_some()
    }

    fn eat_kind(&mut self, kind: Kind) -> Option<&'s str> {
        (self.peek().kind == kind).then(|| self.bump().0)
    }

    fn head_ahead(&self) -> bool {
        matches!(&self.tokens[..], [.., colon, name] if name.kind == Kind::Name && colon.text == ":")
    }

    fn add(&mut self, symbol: Symbol) -> SymbolId {
        self.grammar.symbols.push(symbol);
        SymbolId(self.grammar.symbols.len() - 1)
    }

    fn symbol(&mut self) -> Option<SymbolId> {
        let kind = self.peek().kind;
        let (written, at) =
            matches!(kind, Kind::Name | Kind::Character | Kind::String).then(|| self.bump())?;
        let text = (kind != Kind::Name).then(|| unquote(written));
        let key = match &text {
            Some(text) => format!("{}{text}", if kind == Kind::Character { '\'' } else { '"' }),
            None if written == "YYerror" => "error".to_owned(),
            None => written.to_owned(),
        };
        let id = self.ids.get(&key).copied().unwrap_or_else(|| {
            let (is_end, is_error) = (key == "YYEOF", key == "error");
            let is_token = text.is_some() || is_end || is_error || key == "YYUNDEF";
            let name = if text.is_some() { String::new() } else { key.clone() };
            self.add(Symbol {
                name,
                text,
                is_character: kind == Kind::Character,
                is_token,
                is_end,
                is_error,
                at,
                ..Symbol::default()
            })
        });
        self.ids.insert(key, id);
        Some(id)
    }

    fn declaration(&mut self) -> Parsed<()> {
        let above = std::mem::take(&mut self.next_comments().above);
        let (directive, at) = self.bump();
        self.comments.clear();
        let name = directive[1..].replace('_', "-");
        match &*name {
            "token" | "term" => _ = self.declare_tokens(true),
            // `%precedence` leaves a tie as a conflict, in which the shift wins.
            "left" | "right" | "nonassoc" | "binary" | "precedence" => {
                let sign = match &*name {
                    "left" => "<<",
                    "right" | "precedence" => ">>",
                    _ => "<>",
                };
                let members = self.declare_tokens(false);
                members.iter().for_each(|id| self.grammar.symbols[id.0].has_level = true);
                self.eat(";");
                let comments = Comments { above, beside: self.comments_beside() };
                let leaves_ties = name == "precedence";
                self.grammar.levels.push(Level { members, sign, leaves_ties, comments });
            }
            "type" => {
                while !self.head_ahead() {
                    match self.symbol() {
                        Some(id) => self.grammar.symbols[id.0].has_value = true,
                        None if self.eat_kind(Kind::Tag).is_some() => {}
                        None => break,
                    }
                }
            }
            "start" => {
                while !self.head_ahead()
                    && let Some(start) = self.symbol()
                {
                    self.grammar.starts.push(start);
                }
            }
            "expect" | "expect-rr" => {
                let count = self.eat_kind(Kind::Number).ok_or_else(|| self.expected("a number"))?;
                self.grammar.expects_conflicts |= count != "0";
            }
            "glr-parser" | "nondeterministic-parser" => self.grammar.is_glr = true,
            "skeleton" => self.grammar.is_glr |= self.bump().0.contains("glr"),
            "default-prec" | "no-default-prec" => self.grammar.needs_prec = name != "default-prec",
            _ => {
                if !ABOUT_CODE.split(' ').any(|known| known == name) {
                    self.remarks.lost(
                        at,
                        &format!("`{directive}` is not one of Bison's directives, and is left out"),
                    );
                }
                while !matches!(self.peek().kind, Kind::Directive | Kind::End)
                    && !matches!(self.peek().text, "%%" | ";")
                    && !self.head_ahead()
                {
                    self.bump();
                }
            }
        }
        Ok(())
    }

    fn declare_tokens(&mut self, takes_aliases: bool) -> Vec<SymbolId> {
        let (mut ids, mut tag) = (Vec::new(), None);
        loop {
            tag = self.eat_kind(Kind::Tag).or(tag);
            let Some(id) = (!self.head_ahead()).then(|| self.symbol()).flatten() else {
                return ids;
            };
            let is_end = self
                .eat_kind(Kind::Number)
                .is_some_and(|number| number.trim_matches(['0', 'x', 'X']).is_empty());
            let alias = takes_aliases.then(|| self.eat_kind(Kind::String)).flatten();
            if let Some(alias) = alias {
                self.give_alias(id, alias);
            }
            let symbol = &mut self.grammar.symbols[id.0];
            symbol.tag = symbol.tag.take().or(tag.map(str::to_owned));
            symbol.has_value |= tag.is_some() || alias.is_some_and(|alias| alias.starts_with('_'));
            (symbol.is_token, symbol.is_end) = (true, symbol.is_end || is_end);
            ids.push(id);
        }
    }

    fn give_alias(&mut self, id: SymbolId, alias: &str) {
        let (text, grammar) = (unquote(alias), &mut self.grammar);
        // The string may have been used before it got its name.
        if let Some(old) =
            self.ids.insert(format!("\"{text}"), id).filter(|&old| grammar[old].name.is_empty())
        {
            grammar.symbols[id.0].has_level |= grammar[old].has_level;
            let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
            let in_rules =
                alternatives.flat_map(|one| one.symbols.iter_mut().chain(&mut one.precedence));
            let uses =
                grammar.levels.iter_mut().flat_map(|level| &mut level.members).chain(in_rules);
            uses.filter(|used| **used == old).for_each(|used| *used = id);
        }
        grammar.symbols[id.0].text.get_or_insert(text);
    }

    fn rule(&mut self) -> Parsed<()> {
        let comments = self.comments_above();
        let head = self
            .head_ahead()
            .then(|| self.symbol())
            .flatten()
            .ok_or_else(|| self.expected("a rule's name and `:`"))?;
        let mut rule = Rule { head, comments, alternatives: Vec::new() };
        while rule.alternatives.is_empty() || self.peek().text == "|" {
            let above = self.comments_above();
            let (_, at) = self.bump();
            let mut alternative = Alternative { at, ..Alternative::default() };
            self.alternative(head, &mut alternative)?;
            while self.eat(";") {}
            alternative.comments = Comments { above, beside: self.comments_beside() };
            rule.alternatives.push(alternative);
        }
        self.grammar.rules.push(rule);
        Ok(())
    }

    /// `%prefer` has two ranks, so only the highest `%dprec` of a rule, or its first `%merge`, gets it.
    fn choose_preferred(&mut self) {
        let (mut ranked, is_glr) =
            (HashMap::<_, Vec<&mut Alternative>>::new(), self.grammar.is_glr);
        for Rule { head, alternatives, .. } in self.grammar.rules.iter_mut().filter(|_| is_glr) {
            ranked
                .entry(*head)
                .or_default()
                .extend(alternatives.iter_mut().filter(|one| one.rank.is_some()));
        }
        for mut rivals in ranked.into_values().filter(|rivals| !rivals.is_empty()) {
            rivals.sort_by_key(|one| std::cmp::Reverse(one.rank));
            rivals[0].is_preferred = true;
            if let Some(merged) = rivals.iter().find(|one| one.rank == Some(0)) {
                self.remarks.lost(
                    merged.at,
                    "`%merge` is left out: a parse gives one tree, which `%prefer` chooses",
                );
            } else if rivals.len() > 2 {
                self.remarks
                    .lost(rivals[0].at, "only the highest `%dprec` of a rule becomes `%prefer`");
            }
        }
    }

    fn alternative(&mut self, head: SymbolId, alternative: &mut Alternative) -> Parsed<()> {
        let mut action = None;
        while !self.head_ahead() {
            let (Token { kind, text, at, .. }, is_first) =
                (self.peek(), alternative.symbols.is_empty());
            let (kind, text, at) = (*kind, *text, *at);
            if matches!(kind, Kind::Name | Kind::Character | Kind::String | Kind::Code)
                && let Some(at) = action.take()
            {
                let name = format!("{}_action", self.grammar[head].name);
                alternative.symbols.push(self.add(Symbol {
                    name,
                    is_action: true,
                    at,
                    ..Symbol::default()
                }));
            }
            if let Some(id) = self.symbol() {
                alternative.at = if is_first { at } else { alternative.at.to(at) };
                alternative.symbols.push(id);
                continue;
            }
            match (kind, text) {
                (Kind::Code, _) => {
                    action = Some(at);
                    let mut found = None;
                    code_with_names(text, &mut |name, offset| {
                        found = found.or(VERDICTS.contains(&name).then_some((name, offset)))
                    });
                    if let Some((verdict, offset)) = found {
                        let at = super::model::place(
                            at.start + offset..at.start + offset + verdict.len(),
                        );
                        self.remarks.lost(
                            at,
                            &format!(
                                "this action's `{verdict}` is left out, so the language may differ"
                            ),
                        );
                    }
                }
                (Kind::Tag, _) | (_, "%empty" | "=") => {}
                (_, "%prec") => {
                    self.bump();
                    let id = self.symbol().ok_or_else(|| self.expected("a token"))?;
                    (self.grammar.symbols[id.0].is_token, alternative.precedence) =
                        (true, Some(id));
                    continue;
                }
                (_, "%dprec" | "%merge" | "%expect" | "%expect-rr" | "%?") => {
                    self.bump();
                    match text {
                        "%dprec" | "%merge" => {
                            alternative.rank =
                                alternative.rank.max(Some(self.peek().text.parse().unwrap_or(0)))
                        }
                        "%?" => {
                            self.remarks
                                .lost(at, "this predicate is left out, so the language may differ");
                            continue;
                        }
                        _ => self.grammar.expects_conflicts = true,
                    }
                }
                (Kind::Directive | Kind::End, _) | (_, "|" | ";") => break,
                _ => return Err(self.expected("a symbol, an action, `|` or `;`")),
            }
            self.bump();
        }
        Ok(())
    }
}
