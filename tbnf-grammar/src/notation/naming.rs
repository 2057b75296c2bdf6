//! Parses `%scope`, `%define` and `%refer`.

use tbnf_tables::NameRole;

use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{NameDeclaration, NameUse, NodePart};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

const OPTIONS: [&str; 6] = ["in", "as", "throughout", "onward", "inside", "required"];

impl Parser<'_, '_> {
    pub(super) fn name_directive(&mut self, directive: &str, span: Span) -> Parsed<()> {
        let role = match directive {
            "define" => Some(NameRole::AfterNode),
            "refer" => Some(NameRole::Refers),
            _ => None,
        };
        let (parts, space, implicit, inside) = Default::default();
        let mut declared = NameDeclaration { span, role, parts, space, implicit, inside };
        while declared.parts.is_empty()
            || self.list_goes_on() && (role.is_none() || !self.option_ahead())
        {
            let node = self.mention("a node's name")?;
            self.tokens.note(1, NameUse::Node);
            let field =
                self.tokens.eat(".").then(|| self.tokens.name_of(NameUse::Label, "a field's name"));
            declared.parts.push(NodePart { node, field: field.transpose()? });
        }
        while self.list_goes_on() && self.option_ahead() {
            self.name_option(directive, &mut declared)?;
        }
        self.file.name_declarations.push(declared);
        Ok(())
    }

    fn option_ahead(&self) -> bool {
        OPTIONS.contains(&self.tokens.peek(0).text) && self.tokens.peek(1).text != "."
    }

    fn name_option(&mut self, directive: &str, declared: &mut NameDeclaration) -> Parsed<()> {
        let (span, word) = (self.tokens.span(), self.tokens.bump());
        self.tokens.note(1, NameUse::Word);
        let mut set_role = |role| {
            !matches!(declared.role.replace(role), Some(NameRole::AfterNode | NameRole::Refers))
        };
        let is_repeated = match (directive, word) {
            (_, "in") => declared
                .space
                .replace(self.tokens.name_of(NameUse::Label, "a name space")?)
                .is_some(),
            ("define", "as") => {
                declared.implicit.replace(self.tokens.word("a name in quotes")?).is_some()
            }
            ("define", "inside") => declared.inside.replace(span).is_some(),
            ("define", "throughout") => set_role(NameRole::Throughout),
            ("define", "onward") => set_role(NameRole::Onward),
            ("refer", "required") => set_role(NameRole::Requires),
            _ => {
                let message = format!("`%{directive}` does not take `{word}`");
                let help = format!("remove it; for a node of that name, list `{word}` first");
                return Err(Diagnostic::error(Code::Notation, span, message).help(help));
            }
        };
        if is_repeated {
            let message = format!("`{word}` repeats or contradicts an earlier word");
            return Err(
                Diagnostic::error(Code::Notation, span, message).help("keep one of the two")
            );
        }
        Ok(())
    }
}
