//! Makes up short repairs: all sequences of insertions and deletions, cheapest first, after Diekmann
//! and Tratt's CPCT+ ("Don't Panic! Better, Fewer, Syntax Errors for LR Parsers").

use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::HashSet;
use tbnf_tables::{Guide, Tables, TerminalId};

use super::judge::{Edit, Judge, SETTLING_TOKENS};
use super::trial::CONFIRMING_TOKENS;
use crate::read::{Interrupted, Place};
use crate::rules::{Lane, Rules};
use crate::stacks::{Fingerprint, StackNode};
use crate::word::{Origin, Word};

/// The state of the parse after some edits.
#[derive(Clone, Copy)]
struct Attempt {
    top: StackNode,
    place: Place,
    /// The same without the insertions since the last token. A deletion is of the token there, which
    /// an insertion could turn into another.
    unedited: Place,
    /// The last edit and the attempt that it was made on.
    last: Option<(Edit, usize)>,
}

pub(super) struct Search {
    choices: Vec<Edit>,
    attempts: Vec<Attempt>,
    seen: HashSet<(Fingerprint, Place)>,
    /// The number of edits of the attempts in `level`.
    pub(super) cost: usize,
    level: Range<usize>,
}

impl Search {
    /// Without `deletes`, all edits are insertions at the place of `lane`.
    pub(super) fn new(
        rules: &mut Rules<'_, '_>,
        Lane { place, tops, .. }: &Lane,
        deletes: bool,
    ) -> Result<Self, Interrupted> {
        let first = |&top| Attempt { top, place: *place, unedited: *place, last: None };
        let mut choices = insertions(rules.tables);
        if deletes && let Some(found) = rules.next_token(*place)? {
            let (text, found) = (rules.source.text, found.token);
            let word = &text[found.span.range()];
            let is_doubled = word.len() > 1 && text[..place.end as usize].ends_with(word);
            let is_indent = rules.tables.is_layout(found.terminal) && word.is_empty();
            choices.push((if is_doubled || is_indent { 0 } else { 3 }, Edit::Delete));
        }
        choices.sort_by_key(|choice| choice.0);
        let choices = choices.into_iter().map(|choice| choice.1).collect();
        let (attempts, seen) = (tops.iter().map(first).collect(), HashSet::new());
        Ok(Search { choices, attempts, seen, cost: 0, level: 0..tops.len() })
    }

    /// Offers the repairs that have one more edit.
    pub(super) fn deepen(
        &mut self,
        rules: &mut Rules<'_, '_>,
        judge: &mut Judge,
    ) -> Result<(), Interrupted> {
        self.cost += 1;
        for from in self.level.clone() {
            for edited in self.edited(rules, from)? {
                let Attempt { top, place, .. } = edited;
                if judge.is_decided(self.cost) || !judge.has_budget(rules) {
                    return Ok(());
                } else if !self.seen.insert((rules.stacks.fingerprint(top), place)) {
                    continue;
                }
                let (attempt, mut tops) = (self.attempts.len(), rules.list());
                self.attempts.push(edited);
                tops.push(top);
                let (reach, dead) = judge.try_out(rules, Lane { place, tops, count: 0 })?;
                let resume = rules.source.offset(place);
                judge.offer(rules, (self.cost, resume, reach), || self.edits(attempt));
                let Some(Lane { place, tops, count }) = dead else { continue };
                // A terminator is so easily forgotten that the next mistake may come soon.
                let is_terminated = self.cost == 1
                    && matches!(edited.last, Some((Edit::Insert(id), _)) if rules.tables.guide.is(id, Guide::ENDER));
                let most = if is_terminated { SETTLING_TOKENS } else { CONFIRMING_TOKENS };
                if (1..most).contains(&count)
                    && self.choices.contains(&Edit::Delete)
                    && self.seen.insert((rules.stacks.fingerprint(tops[0]), place))
                {
                    let keep =
                        if count < CONFIRMING_TOKENS { Edit::Keep(reach.at) } else { Edit::GoOn };
                    let last = Some((keep, attempt));
                    self.attempts.push(Attempt { top: tops[0], place, unedited: place, last });
                }
                rules.recycle(tops);
            }
        }
        self.level = self.level.end..self.attempts.len();
        Ok(())
    }

    /// What each choice can make of the attempt with the index `from`.
    fn edited(&self, rules: &mut Rules<'_, '_>, from: usize) -> Result<Vec<Attempt>, Interrupted> {
        let (attempt, mut all) = (self.attempts[from], Vec::new());
        let Some(upcoming) = rules.next_token(attempt.unedited)? else { return Ok(all) };
        let next = upcoming.written.span.start;
        for &edit in &self.choices {
            let last = Some((edit, from));
            match (edit, attempt.last) {
                // Deleting and then inserting has the same result as inserting and then deleting.
                (Edit::Insert(_), Some((Edit::Delete, _))) => {}
                (Edit::Insert(terminal), _) => {
                    let word = Word::empty(terminal, next, Origin::Recovery);
                    let tops = rules.after(&[attempt.top], word);
                    if !tops.is_empty() {
                        let place = rules.source.inserted(attempt.place, terminal, next);
                        all.extend(tops.iter().map(|&top| Attempt { top, place, last, ..attempt }));
                    }
                    rules.recycle(tops);
                }
                _ if upcoming.token.terminal == TerminalId::END => {}
                _ => {
                    let (unedited, made) = (rules.source.deleted(&upcoming), self.edits(from));
                    let here = made.rsplit(Edit::keeps).next();
                    let redo = |place, edit: &Edit| match *edit {
                        Edit::Insert(terminal) => rules.source.inserted(place, terminal, next),
                        _ => place,
                    };
                    let place = here.unwrap_or_default().iter().fold(unedited, redo);
                    all.push(Attempt { place, unedited, last, ..attempt });
                }
            }
        }
        // The opener of a string would turn the code after it into text, which always parses.
        let opens_text = |edited: &Attempt| matches!(edited.last, Some((Edit::Insert(id), _)) if rules.source.enters_other_mode(attempt.place, id));
        if all
            .iter()
            .any(|edited| matches!(edited.last, Some((Edit::Insert(_), _))) && !opens_text(edited))
        {
            all.retain(|edited| !opens_text(edited));
        }
        Ok(all)
    }

    fn edits(&self, last: usize) -> Vec<Edit> {
        let before = |&(_, from): &(Edit, usize)| self.attempts[from].last;
        let backwards = core::iter::successors(self.attempts[last].last, before);
        let mut edits: Vec<_> = backwards.map(|(edit, _)| edit).collect();
        edits.reverse();
        edits
    }
}

/// Each with a rank. Among equally good repairs the lowest wins: terminators, separators and closers,
/// which are easily forgotten; then a deletion; then names and numbers; then the rest.
fn insertions(tables: &Tables) -> Vec<(u8, Edit)> {
    let rank = |terminal: TerminalId| {
        let is = |roles| tables.guide.is(terminal, roles);
        if is(Guide::SEPARATOR | Guide::CLOSER) {
            2
        } else if is(Guide::TERMINATOR) && (is(Guide::FINISHER) || !is(Guide::OPERATOR)) {
            let spelling = tables.str(tables.terminals[terminal.index()].spelling);
            if spelling.starts_with(char::is_alphabetic) { 5 } else { 1 }
        } else if tables.terminals[terminal.index()].is_literal() {
            5
        } else {
            4
        }
    };
    let own =
        tables.input_terminals().filter(|&id| id != TerminalId::END && !tables.is_invisible(id));
    own.map(|terminal| (rank(terminal), Edit::Insert(terminal))).collect()
}
