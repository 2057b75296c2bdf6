//! Reads one `.g4` file.

use std::mem::take;

use super::scanner::Scanner;
use super::syntax::{
    Alternative, Command, DEFAULT_MODE, Element, FileNumber, Form, Grammar, Member, Parsed, Place,
    Remark, Role, Rule, Times, is_token_name,
};

/// The passes over a rule recurse, and TBNF has a limit of its own.
const MOST_NESTING: usize = 30;

struct Reader<'s, 'r> {
    words: Scanner<'s>,
    remarks: &'r mut Vec<Remark>,
    is_in_lexer_rule: bool,
}

/// A name, its value and its place.
type Setting = (String, String, Place);

/// Whether a text begins as an ANTLR grammar does.
pub(crate) fn is_antlr(text: &str) -> bool {
    let mut words = Scanner::new(text, FileNumber(0));
    let _ = words.eat("lexer") || words.eat("parser");
    words.eat("grammar") && words.peek_name().is_some()
}

pub(super) fn read(text: &str, file: FileNumber, remarks: &mut Vec<Remark>) -> Parsed<Grammar> {
    Reader { words: Scanner::new(text, file), remarks, is_in_lexer_rule: false }.grammar()
}

impl Reader<'_, '_> {
    fn comments(&mut self) -> Vec<String> {
        take(&mut self.words.comments).into_lines()
    }

    fn dropped(&mut self, at: Place, what: &str) {
        self.remarks.push(at.warning(format!("{what} dropped, since a grammar holds no code")));
    }

    fn grammar(&mut self) -> Parsed<Grammar> {
        let mut grammar = Grammar { header: self.comments(), ..Grammar::default() };
        if self.words.eat("lexer") {
            grammar.role = Role::Lexer;
        } else if self.words.eat("parser") {
            grammar.role = Role::Parser;
        }
        self.words.expect("grammar")?;
        grammar.at = self.words.next_place();
        grammar.name = self.words.name("the grammar's name")?;
        grammar.header.extend(self.comments());
        self.words.expect(";")?;
        let mut mode = DEFAULT_MODE.to_owned();
        while !self.words.rest().is_empty() {
            if self.words.is("options") && self.words.is_name_before(&["{"]) {
                for (name, value, at) in self.options()? {
                    match &*name {
                        "tokenVocab" => grammar.lexer = Some((value, at)),
                        "caseInsensitive" => grammar.ignores_case = value == "true",
                        "superClass" | "contextSuperClass" => {
                            self.dropped(at, &format!("`{name}` is"))
                        }
                        _ => {}
                    }
                }
            } else if (self.words.is("tokens") || self.words.is("channels"))
                && self.words.is_name_before(&["{"])
            {
                self.words.name("a keyword")?;
                self.words.expect("{")?;
                while !self.words.eat("}") {
                    self.words.name("a name or `}`")?;
                    self.words.eat(",");
                }
            } else if self.words.is("@") {
                self.named_action()?;
            } else if self.words.eat("import") {
                self.imports(&mut grammar.imports)?;
            } else if self.words.eat("mode") {
                mode = self.words.name("a mode's name")?;
                self.words.expect(";")?;
            } else {
                grammar.rules.push(self.rule(&mode)?);
            }
        }
        grammar.footer = self.comments();
        Ok(grammar)
    }

    fn imports(&mut self, imports: &mut Vec<(String, Place)>) -> Parsed<()> {
        loop {
            let at = self.words.next_place();
            let name = self.words.name("a grammar's name")?;
            // The name before `=` is only a label.
            if !self.words.eat("=") {
                imports.push((name, at));
                if !self.words.eat(",") {
                    return self.words.expect(";");
                }
            }
        }
    }

    fn setting(&mut self) -> Parsed<Setting> {
        let first = self.words.next_place();
        let (name, mut value) = (self.words.name("an option's name")?, String::new());
        while self.words.eat(if value.is_empty() { "=" } else { "." }) {
            value = match self.words.rest().as_bytes().first() {
                Some(b'\'') => {
                    self.words.literal()?.into_iter().filter_map(char::from_u32).collect()
                }
                Some(b'{') => self.words.code(b'}').map(|_| "{}".to_owned())?,
                _ => self.words.name("the option's value")?,
            };
        }
        Ok((name, value, self.words.since(first)))
    }

    fn options(&mut self) -> Parsed<Vec<Setting>> {
        let mut settings = Vec::new();
        self.words.expect("options")?;
        self.words.expect("{")?;
        while !self.words.eat("}") {
            settings.push(self.setting()?);
            self.words.expect(";")?;
        }
        Ok(settings)
    }

    /// Such as `<assoc=right>`.
    fn element_options(&mut self) -> Parsed<Vec<Setting>> {
        let mut settings = Vec::new();
        if self.words.eat("<") {
            while settings.is_empty() || self.words.eat(",") {
                settings.push(self.setting()?);
            }
            self.words.expect(">")?;
        }
        Ok(settings)
    }

    fn code(&mut self, opener: &str, closer: u8) -> Parsed<Place> {
        match self.words.is(opener) {
            true => self.words.code(closer),
            false => Err(self.words.expected(&format!("`{opener}`"))),
        }
    }

    fn named_action(&mut self) -> Parsed<()> {
        let first = self.words.next_place();
        while self.words.eat("@") || self.words.eat("::") {
            self.words.name("an action's name")?;
        }
        let at = self.words.since(first);
        self.code("{", b'}')?;
        self.dropped(at, "this action is");
        Ok(())
    }

    fn rule(&mut self, mode: &str) -> Parsed<Rule> {
        let is_fragment = self.words.eat("fragment");
        while ["public", "private", "protected"].iter().any(|word| self.words.eat(word)) {}
        let at = self.words.next_place();
        let name = self.words.name("a rule's name")?;
        self.is_in_lexer_rule = is_token_name(&name);
        let mut ignores_case = None;
        while !self.words.is(":") {
            if self.words.is("[") || self.words.eat("returns") || self.words.eat("locals") {
                let at = self.code("[", b']')?;
                self.dropped(at, "these variables are");
            } else if self.words.eat("throws") {
                while self.words.name("an exception's name").map(|_| self.words.eat(","))? {}
            } else if self.words.is("options") {
                let own =
                    self.options()?.into_iter().find(|setting| setting.0 == "caseInsensitive");
                ignores_case = own.map(|(_, value, _)| value == "true");
            } else if self.words.is("@") {
                self.named_action()?;
            } else {
                return Err(self.words.expected("`:`"));
            }
        }
        let (comments, mut alternatives) = (self.comments(), Vec::<Alternative>::new());
        while self.words.is(if alternatives.is_empty() { ":" } else { "|" }) {
            let above = self.comments();
            self.words.eat(if alternatives.is_empty() { ":" } else { "|" });
            let mut alternative = self.alternative()?;
            alternative.comments.above.splice(..0, above);
            alternatives.push(alternative);
        }
        let mut last = self.comments();
        if !self.words.eat(";") {
            return Err(self.words.expected("`|` or `;`"));
        }
        last.append(&mut self.words.comments.beside);
        alternatives.last_mut().into_iter().for_each(|own| own.comments.beside.append(&mut last));
        while self.words.is("catch") || self.words.is("finally") {
            let at = self.words.next_place();
            if self.words.name("a keyword")? == "catch" {
                self.code("[", b']')?;
            }
            self.code("{", b'}')?;
            self.dropped(at, "this handler is");
        }
        Ok(Rule { name, at, comments, alternatives, is_fragment, mode: mode.into(), ignores_case })
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let mut alternative = Alternative { at: self.words.next_place(), ..Alternative::default() };
        alternative.comments.above = self.comments();
        let is_right = |(name, value, _): &Setting| name == "assoc" && value == "right";
        alternative.groups_right = self.element_options()?.iter().any(is_right);
        alternative.elements = self.sequence(0)?;
        if self.is_in_lexer_rule && self.words.eat("->") {
            while alternative.commands.is_empty() || self.words.eat(",") {
                let at = self.words.next_place();
                let (name, mut argument) = (self.words.name("a command")?, None);
                if self.words.eat("(") {
                    argument = Some(self.words.name("a name")?);
                    self.words.expect(")")?;
                }
                alternative.commands.push(Command { name, argument, at });
            }
        } else if self.words.eat("#") {
            alternative.label = Some(self.words.name("the alternative's label")?);
        }
        alternative.at = self.words.since(alternative.at);
        alternative.comments.beside = take(&mut self.words.comments.beside);
        Ok(alternative)
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Vec<Element>> {
        let mut elements = Vec::new();
        loop {
            if self.words.is("{") {
                let at = self.words.code(b'}')?;
                let what = if self.words.eat("?") { "this predicate is" } else { "this action is" };
                self.dropped(Place { end: at.start + 1, ..at }, what);
                self.element_options()?;
            } else if self.words.peek_name().is_some() && !self.words.is_name_before(&[":"])
                || ["'", "(", "~", ".", "["].iter().any(|sign| self.words.is(sign))
            {
                elements.push(self.element(depth)?);
            } else {
                return Ok(elements);
            }
        }
    }

    fn element(&mut self, depth: usize) -> Parsed<Element> {
        let mut label = None;
        if self.words.is_name_before(&["=", "+="]) {
            label = Some(self.words.name("a label")?);
            let _ = self.words.eat("=") || self.words.eat("+=");
        }
        let element = Element { label, ..self.atom(depth)? };
        let all = [Times::Optional, Times::Any, Times::Some];
        let Some(times) = all.into_iter().find(|times| self.words.eat(&times.sign().to_string()))
        else {
            return Ok(element);
        };
        let (is_lazy, at) = (self.words.eat("?"), self.words.since(element.at));
        Ok(Element { form: Form::Repeat { body: element.into(), times, is_lazy }, label: None, at })
    }

    fn atom(&mut self, depth: usize) -> Parsed<Element> {
        let first = self.words.next_place();
        let form = if depth > MOST_NESTING {
            return Err(first.error(format!("the limit is {MOST_NESTING} levels of nesting")));
        } else if self.words.eat("~") {
            Form::Not(self.atom(depth + 1)?.into())
        } else if self.words.eat(".") {
            Form::Wildcard
        } else if self.words.eat("(") {
            self.block(depth + 1)?
        } else if self.words.is("[") && self.is_in_lexer_rule {
            Form::Set(self.words.set()?)
        } else if self.words.is("'") {
            self.literal_or_range(first)?
        } else {
            let name = self.words.name("a name, a literal or `(`")?;
            if self.words.is("[") && !self.is_in_lexer_rule {
                let at = self.words.code(b']')?;
                self.dropped(at, "these arguments are");
            }
            Form::Name(name)
        };
        let at = self.words.since(first);
        self.element_options()?;
        Ok(Element { form, label: None, at })
    }

    fn block(&mut self, depth: usize) -> Parsed<Form> {
        if self.words.is("options") && self.words.is_name_before(&["{"]) {
            self.options()?;
        }
        self.words.eat(":");
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.words.eat("|") {
            self.element_options()?;
            alternatives.push(self.sequence(depth)?);
        }
        self.words.expect(")").map(|()| Form::Block(alternatives))
    }

    fn literal_or_range(&mut self, first: Place) -> Parsed<Form> {
        let text = self.words.literal()?;
        if text.is_empty() {
            return Err(self.words.since(first).error("a literal cannot be empty"));
        } else if !self.words.eat("..") {
            return Ok(Form::Literal(text));
        }
        match (&text[..], &self.words.literal()?[..]) {
            (&[from], &[to]) => Ok(Form::Set(vec![Member::Range(from, to)])),
            _ => Err(self.words.since(first).error("each end of a range is one character")),
        }
    }
}
