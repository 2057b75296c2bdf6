//! The tables of side patterns and of `%insert`.

use regex_syntax::hir::ClassUnicode;
use tbnf_tables::{self as tables, Insertion, ModeId, OpenerPart, SidePattern, TerminalId};

use super::pools::{Pool, Strings};
use super::rows::Rivals;
use crate::automaton::Automaton;
use crate::lexer::{Dfa, DfaState, Follower, Lexer, Until};
use crate::resolve::{self, Grammar};
use crate::support::{Bits, Row};

pub(super) fn side_patterns(
    lexer: &Lexer,
    numbers: &mut Pool<u32>,
    strings: &mut Strings,
) -> Vec<SidePattern> {
    let mut bounds = |class: &ClassUnicode| {
        numbers.add(
            class
                .iter()
                .flat_map(|range| [range.start().into(), u32::from(range.end()) + 1])
                .collect(),
        )
    };
    let (mut all, mut automata) = (Vec::new(), (lexer.modes.len() + lexer.sides.len()) as u16);
    let mut part = |dfa: &Dfa| {
        automata += 1;
        OpenerPart {
            automaton: ModeId(automata - 1),
            can_be_empty: dfa.winner_at(DfaState::START).is_some(),
        }
    };
    for (side, automaton) in lexer.sides.iter().zip(lexer.modes.len() as u16..) {
        all.push(SidePattern {
            pattern: side.meaning,
            mode: side.mode,
            automaton: ModeId(automaton),
            is_soft: side.is_soft,
            is_unicode: side.is_unicode,
            is_anchored: side.context.is_anchored,
            comment_opener: side.comment_opener,
            follower: match &side.context.follower {
                None => tables::Follower::Anything,
                Some(Follower::OneOf(class)) => tables::Follower::OneOf(bounds(class)),
                Some(Follower::NoneOf(class)) => tables::Follower::NoneOf(bounds(class)),
                Some(Follower::WordBoundary) => tables::Follower::WordBoundary,
            },
            until: side.context.until.as_ref().map(|Until { closer, group }| tables::Until {
                closer: strings.add(closer),
                group: group.as_ref().map(|parts| parts.each_ref().map(&mut part)),
            }),
        });
    }
    all
}

pub(super) fn insertions(
    grammar: &Grammar,
    lexer: &Lexer,
    automaton: &Automaton,
) -> Vec<Insertion> {
    let needed: Vec<_> =
        grammar.insertions.iter().filter(|insertion| insertion.after.is_none()).collect();
    let follows: Vec<_> =
        needed.iter().map(|insertion| follow(automaton, insertion.terminal)).collect();
    let record = |(insertion, own): (&&resolve::Insertion, &Bits)| {
        // One insertion can make way for another.
        let mut after = own.clone();
        for _ in &follows {
            for (other, follow) in needed.iter().zip(&follows) {
                if after.has(other.terminal.index()) {
                    after.absorb(follow);
                }
            }
        }
        // In a stream, the next item comes where the input could end.
        let ends_item = !insertion.is_built_in && after.has(TerminalId::END.index());
        let lines = |(id, terminal): (TerminalId, &resolve::Terminal)| {
            let can_follow = ends_item && id.index() >= TerminalId::RESERVED
                || terminal.lookup
                || readings(grammar, lexer, id).any(|id| after.has(id.index()));
            u8::from(can_follow) * lines_before(grammar, lexer, insertion, id)
        };
        Insertion {
            terminal: insertion.terminal,
            before: (0..).map(TerminalId).zip(&grammar.terminals).map(lines).collect(),
            stands_for: match lexer.reads(insertion.terminal) {
                true => 0,
                false => insertion.lines & (Insertion::SAME_LINE | Insertion::ADJACENT),
            },
            is_eager: insertion.is_built_in,
        }
    };
    needed.iter().zip(&follows).map(record).collect()
}

/// The rules with `after`, and for each terminal a bit for each rule that lists it there.
pub(super) fn after_rules(grammar: &Grammar, lexer: &Lexer) -> (Vec<Insertion>, Vec<u32>) {
    let ids = (0..grammar.terminals.len() as u16).map(TerminalId);
    let (mut rules, mut masks) = (Vec::new(), Vec::new());
    for insertion in &grammar.insertions {
        let Some(after) = &insertion.after else { continue };
        masks.resize(grammar.terminals.len(), 0);
        for id in ids.clone().filter(|id| after.contains(id)) {
            masks[id.index()] |= 1 << rules.len();
        }
        let lines = |id: TerminalId| {
            let terminal = &grammar.terminals[id.index()];
            let ends_line = id == TerminalId::END || grammar.is_layout(id) || terminal.text == "\n";
            // What ends a line is not on it, though the list can name it.
            let is_left_out = ends_line
                && !insertion.before.contains(&id)
                && insertion.lines & Insertion::NEW_LINE == 0;
            if is_left_out { 0 } else { lines_before(grammar, lexer, insertion, id) }
        };
        let before = ids.clone().map(lines).collect();
        rules.push(Insertion {
            terminal: insertion.terminal,
            before,
            stands_for: 0,
            is_eager: false,
        });
    }
    (rules, masks)
}

/// The terminals that a token of `id` can be taken as.
fn readings(grammar: &Grammar, lexer: &Lexer, id: TerminalId) -> impl Iterator<Item = TerminalId> {
    [id].into_iter().chain(lexer.host(id).filter(|_| grammar.terminals[id.index()].soft.is_some()))
}

/// Where a token of `id` must be for `insertion` to come before it.
fn lines_before(
    grammar: &Grammar,
    lexer: &Lexer,
    insertion: &resolve::Insertion,
    id: TerminalId,
) -> u8 {
    match readings(grammar, lexer, id).any(|id| insertion.before.contains(&id)) {
        true => Insertion::NEW_LINE | Insertion::SAME_LINE,
        false => insertion.lines,
    }
}

/// The terminals that the tables must not place by themselves wherever another could stand too: a soft
/// keyword beside its class, and a token beside a built-in class that could come before it.
pub(super) fn rivals(grammar: &Grammar, lexer: &Lexer, insertions: &[Insertion]) -> Vec<Rivals> {
    let mut all: Vec<_> =
        lexer.soft_keywords(grammar).map(|(terminal, other)| Rivals { terminal, other }).collect();
    for insertion in insertions.iter().filter(|insertion| insertion.is_eager) {
        let listed =
            (0..).map(TerminalId).zip(insertion.before.iter()).filter(|(_, lines)| **lines != 0);
        all.extend(listed.map(|(terminal, _)| Rivals { terminal, other: insertion.terminal }));
    }
    all
}

/// The terminals that can come straight after `terminal`.
fn follow(automaton: &Automaton, terminal: TerminalId) -> Bits {
    let (bnf, states) = (&automaton.bnf, &automaton.states);
    let mut follow = Bits::new(bnf.terminals);
    for id in states.ids() {
        let core = &states[id].core;
        if bnf.split(core.kernel[0]).0.last().is_some_and(|slot| slot.symbol == terminal.into()) {
            core.symbols[..core.shifts].iter().for_each(|symbol| follow.set(symbol.index()));
            core.reductions
                .iter()
                .for_each(|&reduction| _ = follow.absorb(automaton.lookahead(id, reduction)));
        }
    }
    follow
}
