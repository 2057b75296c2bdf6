//! Parses the declarations of terminals and constants, and precedence lines.

use super::actions::Arrow;
use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{Associativity, Constant, Level, Spelling, TerminalDeclaration};
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};

impl Parser<'_, '_> {
    /// Whether what comes next can only be a declaration, even inside a rule.
    pub(super) fn declaration_ahead(&self) -> bool {
        let (first, second) = (self.tokens.peek(0), self.tokens.peek(1).text);
        match (first.kind, second) {
            (Kind::Class, "=") => first.first_on_line || self.tokens.peek(2).kind == Kind::Literal,
            (Kind::Class, "=>") => {
                !self.token_form
                    && first.first_on_line
                    && matches!(self.tokens.peek(2).text, "lookup" | "error" | "ignore")
            }
            _ => {
                first.text == "%" && !matches!(second, "prec" | "prefer" | "[")
                    || self.level_ahead()
            }
        }
    }

    /// Whether a precedence line comes next: a `{` that does not begin a `{name}` in a rule.
    pub(super) fn level_ahead(&self) -> bool {
        let is_semantic = self.tokens.peek(1).kind == Kind::Name && self.tokens.peek(2).text == "}";
        self.tokens.is("{")
            && (!is_semantic || matches!(self.tokens.peek(3).text, "<<" | ">>" | "<>"))
    }

    pub(super) fn declaration(&mut self) -> Parsed<()> {
        if self.tokens.eat(";") {
            return Ok(());
        }
        if self.tokens.eat("%") {
            self.directive()?;
        } else if self.level_ahead() {
            self.level()?;
        } else if self.tokens.kind() == Kind::Name && self.tokens.peek(1).kind == Kind::Number {
            let name = self.tokens.name("a constant's name")?;
            self.file.constants.extend(self.tokens.number().map(|value| Constant { name, value }));
        } else if self.tokens.at == 0
            && self.tokens.peek(0).text.starts_with('"')
            && self.tokens.peek(1).kind != Kind::Punctuation
        {
            return Err(Diagnostic::unsupported(
                self.tokens.span(),
                "LRSTAR's string of options",
                "remove it",
            ));
        } else if self.tokens.peek(1).text == ":" && self.tokens.peek(2).text == ":"
            || self.tokens.kind() == Kind::Name && self.tokens.peek(1).text == "="
        {
            self.tokens.bump();
            return Err(self
                .tokens
                .expected("`->`")
                .help("a rule reads `Name -> …`, and a class `<name> = r\"…\"`"));
        } else if self.mention_ahead() {
            self.terminal()?;
        } else {
            let help = if self.tokens.is("#") {
                "a comment begins with `//`"
            } else {
                "remove it, or quote it if it is a terminal of the rule before"
            };
            return Err(self.tokens.expected("a rule or a declaration").help(help));
        }
        self.end("this declaration")
    }

    fn terminal(&mut self) -> Parsed<()> {
        let doc = self.doc();
        let (mut alias, mut symbol) = (None, self.mention("a terminal")?);
        let next_begins =
            self.tokens.peek(0).first_on_line && !self.token_form || self.head_ahead();
        if symbol.spelling == Spelling::Bare && self.mention_ahead() && !next_begins {
            alias = Some(std::mem::replace(&mut symbol, self.mention("a terminal")?).name);
        }
        if self.arrow_at(0) {
            return Err(Diagnostic::error(
                Code::Notation,
                symbol.name.span,
                "only a plain name can have rules",
            )
            .help(
                "define a class as `<name> = r\"…\";`, or give a lexical grammar with the `lexer` \
                 option",
            ));
        }
        // Otherwise any stray word on a line of its own would declare a keyword.
        if symbol.spelling == Spelling::Bare
            && alias.is_none()
            && self.tokens.kind() != Kind::Punctuation
        {
            let error = Diagnostic::error(
                Code::Notation,
                symbol.name.span,
                "this name begins no rule and no declaration",
            );
            return Err(error.help(format!(
                "write `{0} -> …` for a rule, or `{0};` to declare a keyword",
                symbol.name.text
            )));
        }
        let reserved = self.tokens.eat("^");
        let has_pattern = symbol.spelling == Spelling::Class && self.tokens.eat("=");
        let pattern =
            if has_pattern { Some(self.tokens.quoted("a pattern in quotes")?) } else { None };
        let until = if has_pattern { self.until()? } else { None };
        let action = if self.tokens.eat("=>") { Some(self.call("a token action")?) } else { None };
        let mut node = None;
        if self.tokens.is("+>") || self.tokens.is("*>") {
            let arrow = Arrow::of(self.tokens.bump());
            let call = self.call("a node's name")?;
            node = Some(self.node(&call, arrow)?);
        }
        let is_bare = alias.is_some() && pattern.is_none() && action.is_none() && node.is_none();
        if let Some(name) = alias
            .as_ref()
            .filter(|_| is_bare && self.item_ahead() && !self.tokens.peek(0).first_on_line)
        {
            return Err(Diagnostic::error(Code::Notation, name.span, "this rule has no arrow")
                .help(format!("write `{} -> …`", name.text)));
        }
        self.file.terminals.push(TerminalDeclaration {
            alias,
            symbol,
            doc,
            pattern,
            until,
            action,
            node,
            reserved,
        });
        Ok(())
    }

    fn level(&mut self) -> Parsed<()> {
        let opener = self.tokens.span();
        self.tokens.bump();
        let mut members = vec![self.mention("a terminal")?];
        while self.mention_ahead() {
            members.push(self.mention("a terminal")?);
        }
        self.tokens.close("}", opener)?;
        let associativity = match self.tokens.peek(0).text {
            "<<" => Associativity::Left,
            ">>" => Associativity::Right,
            "<>" => Associativity::None,
            _ => return Err(self.tokens.expected("`<<`, `>>` or `<>`")),
        };
        self.tokens.bump();
        self.file.levels.push(Level {
            members,
            associativity,
            span: opener.to(self.tokens.last()),
        });
        Ok(())
    }
}
