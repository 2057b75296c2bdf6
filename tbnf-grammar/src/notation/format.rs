//! Parses `%format`.

use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{FormatRule, FormatWord, NameUse};
use crate::diagnostic::{Code, Diagnostic};

const WORDS: [(&str, FormatWord); 8] = [
    ("tight", FormatWord::Tight),
    ("space", FormatWord::Space),
    ("break", FormatWord::Break),
    ("line", FormatWord::Line),
    ("join", FormatWord::Join),
    ("indent", FormatWord::Indent),
    ("flush", FormatWord::Flush),
    ("verbatim", FormatWord::Verbatim),
];
const LARGEST_SETTING: u8 = 16;

impl Parser<'_, '_> {
    pub(super) fn format(&mut self) -> Parsed<()> {
        let written = self.tokens.name_of(NameUse::Word, "a word such as `tight`")?;
        match &*written.text {
            "indentation" if self.tokens.eat("tab") => {
                self.file.format.indentation = Some("\t".to_owned())
            }
            "indentation" => {
                self.file.format.indentation = Some(" ".repeat(self.setting(1)?.into()))
            }
            "blank_lines" => self.file.format.blank_lines = Some(self.setting(0)?),
            "comment_spaces" => self.file.format.comment_spaces = Some(self.setting(1)?),
            other => {
                let Some(&(_, word)) = WORDS.iter().find(|(text, _)| *text == other) else {
                    let all = WORDS.map(|(text, _)| text).join(", ");
                    let help =
                        format!("the words are {all}, indentation, blank_lines and comment_spaces");
                    let message = format!("`%format` does not know `{other}`");
                    return Err(Diagnostic::error(Code::Notation, written.span, message).help(help));
                };
                self.format_rule(word)?;
            }
        }
        Ok(())
    }

    fn format_rule(&mut self, word: FormatWord) -> Parsed<()> {
        let has_sides =
            !matches!(word, FormatWord::Indent | FormatWord::Flush | FormatWord::Verbatim);
        let after = !(has_sides && self.tokens.eat("before"));
        let before = !(has_sides && after && self.tokens.eat("after"));
        let symbols = self.mentions_up_to("a terminal, a rule or a label", "in")?;
        let mut within = Vec::new();
        if !self.head_ahead() && self.tokens.eat("in") {
            while within.is_empty() || self.list_goes_on() {
                within.push(self.tokens.name("the name of a node or of a rule")?);
            }
        }
        self.file.format.rules.push(FormatRule { word, before, after, symbols, within });
        Ok(())
    }

    fn setting(&mut self, least: u8) -> Parsed<u8> {
        let error = self.tokens.expected(&format!("a number from {least} to {LARGEST_SETTING}"));
        let number = self.tokens.number().and_then(|number| u8::try_from(number).ok());
        number.filter(|number| (least..=LARGEST_SETTING).contains(number)).ok_or(error)
    }
}
