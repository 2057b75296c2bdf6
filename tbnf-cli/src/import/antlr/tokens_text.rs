//! Writes the declarations of the terminals, and the modes.

use std::collections::BTreeSet;

use tbnf_grammar::{pascal_case, snake_case};

use super::lexemes::Change;
use super::names::{Names, ascii};
use super::regex::raw;
use super::syntax::DEFAULT_MODE;
use super::terminals::{Definition, Terminal, TerminalId, Terminals};
use crate::import::text::Text;

pub(super) fn write(terminals: &Terminals, used: &BTreeSet<TerminalId>, text: &mut Text) {
    let (mut aliases, mut modes) = (Names::new(pascal_case), Names::new(str::to_owned));
    modes.fresh("main");
    let mut mode_name = |mode: &str| {
        if mode == DEFAULT_MODE { "main".to_owned() } else { modes.of(&snake_case(mode)) }
    };
    let all = || (0..).map(TerminalId).zip(&terminals.all);
    // These come first, so that no other pattern hides them.
    for (_, Terminal { written, definition, .. }) in all().filter(|(id, _)| used.contains(id)) {
        if let Definition::Unread(why) = definition {
            let pattern = raw(&format!(r"\x00{}", written.trim_matches(['<', '>'])));
            text.line(&format!(
                "{written} = {pattern};  // No input has this: {}.",
                why.escape_debug().to_string().replace("\\'", "'")
            ));
        }
    }
    for (id, terminal) in all() {
        let (Terminal { written, name, comments, .. }, is_used) = (terminal, used.contains(&id));
        if !comments.is_empty() {
            text.blank_line();
            text.lines(comments);
        }
        let action = match (terminal.is_skipped, is_used) {
            (true, _) => " => ignore()",
            (false, false) => " => error()",
            (false, true) => "",
        };
        match &terminal.definition {
            Definition::Literal(word) => {
                let is_word =
                    word.starts_with(|c: char| c.is_ascii_alphabetic()) && *word == ascii(word);
                let is_named = !name.is_empty()
                    && (!is_word || pascal_case(name) != pascal_case(word) || !comments.is_empty());
                let alias = if is_named { aliases.fresh(name) + " " } else { String::new() };
                // A keyword that no rule has is still no name.
                let action = if is_word && !is_used { " ^" } else { action };
                if is_named || !is_used {
                    text.line(&format!("{alias}{written}{action};"));
                }
            }
            Definition::Class(pattern) => text.line(&format!("{written} = {pattern}{action};")),
            Definition::Skip(pattern) => {
                let names = Vec::from_iter(terminal.modes.iter().map(|(mode, _)| mode_name(mode)));
                let place = if names == ["main"] {
                    String::new()
                } else {
                    format!(" in {}", names.join(" "))
                };
                text.line(&format!("%skip {pattern}{place};"));
            }
            Definition::Comment(delimiters) => text.line(&format!("%comment {delimiters};")),
            Definition::Unread(_) | Definition::End => {}
        }
        if is_used && terminal.can_be_end {
            text.line(&format!("%insert {written} before <eof>;"));
        }
    }
    text.lines(&terminals.comments);
    text.blank_line();

    let mut listed = Vec::<(&str, Vec<String>)>::new();
    for (id, terminal) in all() {
        if !matches!(terminal.definition, Definition::Literal(_) | Definition::Class(_)) {
            continue;
        }
        for (mode, change) in &terminal.modes {
            let change = match change.as_ref().filter(|_| terminal.is_skipped || used.contains(&id))
            {
                Some(Change::Push(target)) => format!(" => push({})", mode_name(target)),
                Some(Change::Switch(target)) => format!(" => switch({})", mode_name(target)),
                Some(Change::Pop) => " => pop".to_owned(),
                None if mode == DEFAULT_MODE && terminal.modes.len() == 1 => continue,
                None => String::new(),
            };
            let member = format!("{}{change},", terminal.written);
            match listed.iter_mut().find(|(known, _)| known == mode) {
                Some((_, members)) => members.push(member),
                None => listed.push((mode, vec![member])),
            }
        }
    }
    for (mode, mut members) in listed {
        members.last_mut().into_iter().for_each(|last| last.replace_range(last.len() - 1.., ";"));
        text.wrapped(&format!("%mode {} =", mode_name(mode)), &members, "    ");
        text.line("");
    }
    text.blank_line();
}
