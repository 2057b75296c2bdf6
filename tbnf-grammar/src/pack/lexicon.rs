//! The runtime's records of terminals, and the lexer's tables.

use tbnf_tables::{Block, Delimited, Insertion, Lexicon, Terminal, TerminalId};

use super::blocks::{self, Outside};
use super::keywords::{self, Keyword};
use super::pools::Strings;
use super::walk;
use crate::lexer::Lexer;
use crate::resolve::{Grammar, TerminalKind, TokenAction};

pub(super) fn terminals(grammar: &Grammar, lexer: &Lexer, strings: &mut Strings) -> Vec<Terminal> {
    let any_lookup =
        grammar.own_terminals().find(|(_, terminal)| terminal.lookup).map(|(id, _)| id);
    let record = |(terminal, id): (&crate::resolve::Terminal, u16)| {
        let is_literal = terminal.kind == TerminalKind::Literal;
        let inserted = grammar.insertions.iter().find(|insertion| insertion.terminal.0 == id);
        let lines = inserted
            .filter(|_| !lexer.modes.is_empty() && !lexer.reads(TerminalId(id)))
            .filter(|insertion| insertion.after.is_none() || insertion.lines == Insertion::NEW_LINE)
            .map(|insertion| insertion.lines);
        let name = match &terminal.display_name {
            Some(name) => name.clone(),
            // All that a user can type to get such a terminal.
            None if lines == Some(Insertion::NEW_LINE) => "a line break".to_owned(),
            None if lines == Some(Insertion::SAME_LINE) => "no line break".to_owned(),
            None if lines == Some(Insertion::ADJACENT) => "no space".to_owned(),
            None if TerminalId(id) == TerminalId::END => "end of input".to_owned(),
            None if is_literal && terminal.text.contains(char::is_control) => {
                format!("`{}`", terminal.text.escape_debug())
            }
            None if is_literal => format!("`{}`", terminal.text),
            None => terminal.text.clone(),
        };
        Terminal {
            name: strings.add(&name),
            spelling: strings.add(if is_literal { &terminal.text } else { "" }),
            host: match terminal.kind {
                TerminalKind::Semantic => terminal.made_from.or(any_lookup),
                _ => lexer.host(TerminalId(id)),
            },
            soft: terminal.soft.is_some(),
            lookup: terminal.lookup,
            action: match terminal.action {
                Some(TokenAction::User(action)) => Some(action),
                _ => None,
            },
        }
    };
    grammar.terminals.iter().zip(0..).map(record).collect()
}

pub(super) fn lexicon(grammar: &Grammar, lexer: &Lexer, strings: &mut Strings) -> Lexicon {
    let text = |id: &TerminalId| grammar.terminals[id.index()].text.as_bytes();
    let has_action =
        |terminal: &crate::resolve::Terminal| matches!(terminal.action, Some(TokenAction::User(_)));
    let has_action: Vec<_> = grammar.terminals.iter().map(has_action).collect();
    let hashed = lexer.keywords.iter().filter(|_| !lexer.modes.is_empty());
    let keyword = |(id, _): &(TerminalId, _)| Keyword {
        terminal: *id,
        text: text(id),
        has_action: has_action[id.index()],
    };
    let mut entries: Vec<_> = hashed.clone().map(keyword).collect();
    // Under `%external`, the table is for `Terminal::from_literal`.
    let literals = grammar
        .own_terminals()
        .filter(|(_, terminal)| terminal.kind == TerminalKind::Literal && lexer.modes.is_empty());
    entries.extend(literals.map(|(id, _)| keyword(&(id, None))));
    let keywords = keywords::table(&entries, lexer.ignore_case);
    let loose_keywords: Vec<_> =
        hashed.filter(|(_, host)| host.is_none()).map(|(id, _)| text(id)).collect();
    let mut unicode_words: Vec<_> = lexer.modes.iter().map(|mode| mode.unicode_word).collect();
    while unicode_words.pop_if(|word| word.is_none()).is_some() {}
    let mode_names: Vec<_> = lexer.modes.iter().map(|mode| strings.add(&mode.name)).collect();
    let block = |comment: &crate::notation::syntax::Comment| Block {
        opener: strings.add(&comment.opener.text),
        closer: strings.add(comment.closer.as_ref().map_or("", |closer| &closer.text)),
        nested: comment.nested,
    };
    Lexicon {
        patterns: lexer.patterns.clone().into(),
        keywords,
        mode_names: mode_names.into(),
        mode_rules: lexer.mode_rules.clone().into(),
        longest_loose_keyword: loose_keywords
            .iter()
            .map(|text| text.len() as u32)
            .max()
            .unwrap_or(0),
        has_token_actions: has_action.contains(&true),
        block_tables: blocks::tables(lexer, &Outside { loose_keywords, has_action }),
        walk_tables: walk::tables(lexer),
        blocks: lexer.blocks.iter().map(block).collect(),
        contested_openers: lexer.has_contested_openers,
        delimited: lexer.delimited.iter().map(|found| delimited(grammar, found, strings)).collect(),
        unicode_words: unicode_words.into(),
        ignore_case: lexer.ignore_case,
        ends_at_ctrl_z: lexer.ends_at_ctrl_z,
        has_lookup: grammar.terminals.iter().any(|terminal| terminal.lookup),
    }
}

fn delimited(
    grammar: &Grammar,
    found: &crate::lexer::Delimited,
    strings: &mut Strings,
) -> Delimited {
    let crate::lexer::Delimited { delimiters, terminal, mode } = found;
    // Messages call text in double quotes a "string", whatever the name of its class.
    let is_string = delimiters.closer.ends_with('"')
        && *terminal != TerminalId::ILLEGAL
        && grammar.terminals[terminal.index()].display_name.is_none();
    Delimited {
        opener: strings.add(&delimiters.opener),
        closer: strings.add(&delimiters.closer),
        terminal: *terminal,
        noun: is_string.then(|| strings.add("string")),
        mode: *mode,
        multiline: delimiters.multiline,
        has_escapes: delimiters.has_escapes,
    }
}
