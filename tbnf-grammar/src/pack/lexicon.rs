//! The runtime's records of terminals, and the keyword hash table.

use tbnf_tables::{Block, Delimited, Lexicon, Terminal, TerminalId, keyword_filter, keyword_hash};

use super::Strings;
use crate::check::{Grammar, Sort, Treatment};
use crate::lexer::Lexer;

/// How many multipliers are tried for the one with the fewest collisions.
const SEEDS: u32 = 64;

pub(super) fn terminals(grammar: &Grammar, lexer: &Lexer, strings: &mut Strings) -> Vec<Terminal> {
    let any_lookup =
        grammar.own_terminals().find(|(_, terminal)| terminal.lookup).map(|(id, _)| id);
    let record = |(terminal, id): (&crate::check::Terminal, u16)| {
        let is_literal = terminal.sort == Sort::Literal;
        let name = match &terminal.display_name {
            Some(name) => name.clone(),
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
            host: match terminal.sort {
                Sort::Semantic => terminal.made_from.or(any_lookup),
                _ => lexer.host(TerminalId(id)),
            },
            soft: terminal.soft.is_some(),
            lookup: terminal.lookup,
            action: match terminal.treatment {
                Some(Treatment::User(action)) => Some(action),
                _ => None,
            },
        }
    };
    grammar.terminals.iter().zip(0..).map(record).collect()
}

pub(super) fn lexicon(grammar: &Grammar, lexer: &Lexer, strings: &mut Strings) -> Lexicon {
    let text = |id: &TerminalId| grammar.terminals[id.index()].text.as_bytes();
    let table = |seed| {
        // At most a quarter full, so that a word that is no keyword soon meets a free slot.
        let (mut slots, mut collisions) =
            (vec![TerminalId::END; (lexer.keywords.len() * 4).next_power_of_two()], 0);
        let mask = slots.len() - 1;
        for keyword in lexer.keywords.keys() {
            let mut slot = keyword_hash(text(keyword), seed);
            while slots[slot & mask] != TerminalId::END {
                (slot, collisions) = (slot + 1, collisions + 1);
            }
            slots[slot & mask] = *keyword;
        }
        (collisions, seed, slots)
    };
    let seeds = if lexer.keywords.len() > 200 { 1 } else { SEEDS };
    let (_, seed, keywords) = (0..seeds)
        .map(|n| table(0x9e37_79b1_u32.wrapping_mul(2 * n + 1)))
        .min()
        .unwrap_or_default();
    let mut keyword_lengths = vec![0; 64];
    for word in lexer.keywords.keys().map(text) {
        let cases = [word.to_vec(), word.to_ascii_lowercase(), word.to_ascii_uppercase()];
        for (first, length_bit) in
            cases[..if lexer.ignore_case { 3 } else { 1 }].iter().map(|word| keyword_filter(word))
        {
            keyword_lengths[first] |= length_bit;
        }
    }
    let loose = lexer.keywords.iter().filter(|(_, host)| host.is_none() && !lexer.modes.is_empty());
    let unicode_modes =
        lexer.unicode_words.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let block = |comment: &crate::notation::syntax::Comment| Block {
        opener: strings.add(&comment.opener.text),
        closer: strings.add(comment.closer.as_ref().map_or("", |closer| &closer.text)),
        nested: comment.nested,
    };
    Lexicon {
        patterns: lexer.patterns.clone().into(),
        keywords: keywords.into(),
        seed,
        keyword_lengths: keyword_lengths.into(),
        longest_loose_keyword: loose
            .map(|(keyword, _)| text(keyword).len() as u32)
            .max()
            .unwrap_or(0),
        blocks: lexer.blocks.iter().map(block).collect(),
        contested_openers: lexer.contested_openers,
        delimited: lexer
            .delimited
            .iter()
            .map(|pattern| Delimited {
                opener: strings.add(&pattern.opener),
                closer: strings.add(&pattern.closer),
                terminal: pattern.terminal,
                mode: pattern.mode,
                multiline: pattern.multiline,
            })
            .collect(),
        unicode_words: lexer.unicode_words[..unicode_modes].to_vec().into(),
        ignore_case: lexer.ignore_case,
        ends_at_ctrl_z: lexer.ends_at_ctrl_z,
        has_lookup: grammar.terminals.iter().any(|terminal| terminal.lookup),
    }
}
