//! Parses the directives, which begin with `%`.

use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{
    Comment, DisplayName, Indent, Insert, Lookahead, Mention, Mode, ModeChange, ModeMember, Name,
    NameUse, Number, Quoted, RuleGroup, Skip, TreeMode,
};
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::support::names::nearest;

pub(crate) const DIRECTIVES: [&str; 21] = [
    "skip",
    "comment",
    "ignore_case",
    "soft",
    "start",
    "expect",
    "external",
    "value",
    "tree",
    "name",
    "mode",
    "lookahead",
    "ordered",
    "indent",
    "insert",
    "include",
    "enum",
    "scope",
    "define",
    "refer",
    "format",
];

impl Parser<'_, '_> {
    pub(super) fn directive(&mut self) -> Parsed<()> {
        let percent = self.tokens.last();
        let name = self.tokens.name_of(NameUse::Word, "a directive's name")?;
        let span = percent.to(name.span);
        let again = match &*name.text {
            "expect" => {
                let value = self.tokens.number().ok_or_else(|| self.tokens.expected("a number"))?;
                self.file
                    .expect
                    .replace(Number { value, span: span.to(self.tokens.last()) })
                    .is_some()
            }
            "tree" => {
                let mode = match self.tokens.peek(0).text {
                    "syntax" => TreeMode::Syntax,
                    "derivation" => TreeMode::Derivation,
                    _ => return Err(self.tokens.expected("`syntax` or `derivation`")),
                };
                self.tokens.bump();
                self.tokens.note(1, NameUse::Word);
                self.file.tree_mode.replace(mode).is_some()
            }
            "indent" => {
                let brackets = if self.eat_on_this_line("except") {
                    self.mentions("a bracket")?
                } else {
                    Vec::new()
                };
                if brackets.len() % 2 == 1 {
                    return Err(self.tokens.expected("the closing bracket of the last pair"));
                }
                self.file.indent.replace(Indent { span, brackets }).is_some()
            }
            "ordered" => {
                self.file.ordered = Some(span);
                false
            }
            "external" => self.file.external.replace(span).is_some(),
            "ignore_case" => std::mem::replace(&mut self.file.ignore_case, true),
            other => self.repeatable_directive(other, span).map(|()| false)?,
        };
        if again {
            self.report.add(
                Diagnostic::error(
                    Code::Redefined,
                    span,
                    format!("`%{}` is given twice", name.text),
                )
                .help("keep one of the two"),
            );
        }
        Ok(())
    }

    fn repeatable_directive(&mut self, name: &str, span: Span) -> Parsed<()> {
        match name {
            "skip" => {
                let (pattern, until) = (self.tokens.quoted("a pattern in quotes")?, self.until()?);
                let modes = if self.eat_on_this_line("in") {
                    self.names("a mode's name")?
                } else {
                    Vec::new()
                };
                self.tokens.note(modes.len(), NameUse::Label);
                self.file.skips.push(Skip { pattern, until, modes });
            }
            "insert" => {
                let terminal = self.mention("the terminal to insert")?;
                let (mut after, mut before) = (Vec::new(), Vec::new());
                if self.tokens.eat("after") {
                    after = self.mentions_up_to("a terminal", "before")?;
                }
                if !self.head_ahead() && self.tokens.eat("before") {
                    before = self.mentions("a terminal")?;
                } else if after.is_empty() {
                    return Err(self.tokens.expected("`after` or `before`"));
                }
                self.file.inserts.push(Insert { terminal, after, before });
            }
            "comment"
                if self.tokens.peek(1).text == "until"
                    && self.tokens.peek(2).kind == Kind::Literal
                    && (self.token_form || !self.tokens.peek(1).first_on_line) =>
            {
                let (pattern, until) = (self.tokens.quoted("a pattern in quotes")?, self.until()?);
                self.file.pattern_comments.push(Skip { pattern, until, modes: Vec::new() });
            }
            "comment" => {
                let mut nested = self.tokens.eat("nested");
                let opener = self.tokens.word("what opens the comment, in quotes")?;
                let has_closer = nested
                    || self.tokens.kind() == Kind::Literal && !self.tokens.peek(0).first_on_line;
                let closer = if has_closer {
                    Some(self.tokens.word("what closes the comment, in quotes")?)
                } else {
                    None
                };
                nested |= has_closer && !self.head_ahead() && self.tokens.eat("nested");
                self.file.comments.push(Comment { opener, closer, nested });
            }
            "soft" => {
                let keywords = self.mentions("a terminal")?;
                self.file.soft.extend(keywords);
            }
            "start" => {
                let rules = self.names("a rule's name")?;
                self.file.starts.extend(rules);
            }
            "lookahead" => {
                let next = self.tokens.peek(0);
                let has_names = next.kind == Kind::Name
                    && !self.head_ahead()
                    && (self.token_form || !next.first_on_line);
                let rules = if has_names { self.names("a rule's name")? } else { Vec::new() };
                self.file.lookahead.push(Lookahead { span, rules });
            }
            "value" => {
                let name = self.tokens.name_of(NameUse::Label, "a type's name")?;
                let help =
                    "write one plain name and `=`; your `impl Actions` says which Rust type it is";
                self.tokens.expect("=").map_err(|error| error.help(help))?;
                let rules = self.names("a rule's name")?;
                self.file.values.push(RuleGroup { name, rules });
            }
            "enum" => {
                let name = self.tokens.name_of(NameUse::Label, "the enum's name")?;
                self.tokens.expect("=")?;
                let rules = self.names("a rule's name")?;
                self.file.enums.push(RuleGroup { name, rules });
            }
            "name" => {
                let symbol = self.mention_or_use("a rule or a terminal")?;
                let name = self.tokens.word("its name for messages, in quotes")?;
                self.file.display_names.push(DisplayName { symbol, name });
            }
            "scope" | "define" | "refer" => self.name_directive(name, span)?,
            "format" => self.format()?,
            "mode" => self.mode()?,
            "include" => self.include()?,
            _ => {
                let is_from_yacc = matches!(name, "left" | "right" | "nonassoc" | "token" | "type");
                let near = nearest(name, DIRECTIVES.into_iter()).filter(|_| !is_from_yacc);
                let help = match (name, near) {
                    ("left" | "right" | "nonassoc", _) => "write precedence as `{ '+' '-' } <<;`, \
                                                           with `>>` for right and `<>` for none"
                        .to_owned(),
                    ("token", _) => "write a class as `<name> = r\"…\";`; keywords and literals \
                                     need no declaration"
                        .to_owned(),
                    (_, Some(near)) => format!("did you mean `%{near}`?"),
                    _ => format!("the directives are %{}", DIRECTIVES.join(", %")),
                };
                return Err(Diagnostic::error(
                    Code::Notation,
                    span,
                    format!("unknown directive `%{name}`"),
                )
                .help(help)
                .respelled(
                    span,
                    &format!("%{name}"),
                    near.map(|near| format!("%{near}")),
                ));
            }
        }
        Ok(())
    }

    /// The closer after a pattern, if it has one.
    pub(super) fn until(&mut self) -> Parsed<Option<Quoted>> {
        let has_closer = self.eat_on_this_line("until");
        has_closer.then(|| self.tokens.quoted("the closer, in quotes")).transpose()
    }

    /// Reads a word that goes on with a directive, unless it could begin something else.
    fn eat_on_this_line(&mut self, word: &str) -> bool {
        (self.token_form || !self.tokens.peek(0).first_on_line)
            && !self.head_ahead()
            && self.tokens.eat(word)
    }

    /// Whether a symbol comes next that begins no rule and no declaration.
    pub(super) fn list_goes_on(&self) -> bool {
        self.mention_ahead() && !self.head_ahead() && !self.declaration_ahead()
    }

    fn mentions(&mut self, what: &str) -> Parsed<Vec<Mention>> {
        self.mentions_up_to(what, ";")
    }

    pub(super) fn mentions_up_to(&mut self, what: &str, end: &str) -> Parsed<Vec<Mention>> {
        if self.tokens.is(end) {
            return Err(self.tokens.expected(what));
        }
        let mut mentions = vec![self.mention(what)?];
        while self.list_goes_on() && !self.tokens.is(end) {
            mentions.push(self.mention(what)?);
        }
        Ok(mentions)
    }

    fn names(&mut self, what: &str) -> Parsed<Vec<Name>> {
        if self.tokens.kind() != Kind::Name {
            return Err(self.tokens.expected(what));
        }
        let mut names = Vec::new();
        while names.is_empty() || self.tokens.kind() == Kind::Name && !self.head_ahead() {
            names.push(self.mention_or_use(what)?.name);
        }
        Ok(names)
    }

    fn mode(&mut self) -> Parsed<()> {
        let mut mode = Mode {
            name: self.tokens.name_of(NameUse::Label, "a mode's name")?,
            members: Vec::new(),
        };
        self.tokens.expect("=")?;
        while mode.members.is_empty() || self.tokens.eat(",") {
            let terminal = self.mention("a terminal")?;
            let change = if !self.tokens.eat("=>") {
                None
            } else if self.tokens.eat("pop") {
                Some(ModeChange::Pop)
            } else if self.tokens.eat("push") {
                Some(ModeChange::Push(self.target_mode()?))
            } else if self.tokens.eat("switch") {
                Some(ModeChange::Switch(self.target_mode()?))
            } else {
                return Err(self.tokens.expected("`push(mode)`, `switch(mode)` or `pop`"));
            };
            mode.members.push(ModeMember { terminal, change });
        }
        self.file.modes.push(mode);
        Ok(())
    }

    fn target_mode(&mut self) -> Parsed<Name> {
        self.tokens.expect("(")?;
        let target = self.tokens.name_of(NameUse::Label, "a mode's name")?;
        self.tokens.expect(")")?;
        Ok(target)
    }
}
