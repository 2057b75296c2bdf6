//! The rules for soft and inserted terminals, and for the layout's tokens.

use tbnf_tables::TerminalId;

use super::context::{Rules, Words};
use super::insertion;
use crate::lex::{Choice, candidates};
use crate::read::{Interrupted, Next, Place, Upcoming};
use crate::stacks::StackNode;
use crate::word::{Origin, Word};

/// What a stack does with a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Route {
    /// It takes the token as this word, or with `None` as either of two.
    Takes(Option<Word>),
    /// It takes the token after the terminals that are now in the rules' memory.
    Inserts,
    /// It goes on at this place without the token.
    Drops(Place),
    Rejects,
}

impl Rules<'_, '_> {
    /// What `top` does with `upcoming`, which can be read as `words`.
    pub(crate) fn route(
        &mut self,
        top: StackNode,
        upcoming: &Upcoming,
        words: Words,
    ) -> Result<Route, Interrupted> {
        let terminal = upcoming.token.terminal;
        Ok(if terminal == TerminalId::ILLEGAL && self.source.reads_past_flaws {
            Route::Drops(self.source.deleted(upcoming))
        } else if self.is_continued(top, upcoming)? {
            Route::Drops(self.source.dropped(upcoming))
        } else if self.inserts_eagerly(top, upcoming, words) {
            Route::Inserts
        } else if let takes @ Route::Takes(_) = self.takes(top, words) {
            takes
        } else if self.is_soft_layout(terminal) {
            Route::Drops(self.source.dropped(upcoming))
        } else if self.inserts(top, upcoming, words) {
            Route::Inserts
        } else if self.ends_without(top, upcoming)? {
            Route::Drops(self.source.dropped(upcoming))
        } else {
            Route::Rejects
        })
    }

    /// False if it is plain that `top` can only take `upcoming` or reject it.
    #[inline(always)]
    pub(super) fn may_detour(&self, top: StackNode, upcoming: &Upcoming) -> bool {
        let terminal = upcoming.token.terminal;
        let may_insert = |insertion: &tbnf_tables::Insertion| {
            insertion.before[terminal.index()] != 0
                && self.stacks.has_action(top, insertion.terminal)
        };
        terminal == TerminalId::ILLEGAL
            || self.tables.is_layout(terminal)
            || self.tables.insertions.last().is_some_and(|last| {
                (last.is_eager || !self.stacks.shifts(top, terminal))
                    && self.tables.insertions.iter().any(may_insert)
            })
    }

    fn is_soft_layout(&self, terminal: TerminalId) -> bool {
        self.tables.is_layout(terminal) && self.tables.terminals[terminal.index()].soft
    }

    /// Under `%soft <indent>`, whether `upcoming` is a `<newline>` before a line that is indented
    /// further, where no block can begin.
    fn is_continued(&mut self, top: StackNode, upcoming: &Upcoming) -> Result<bool, Interrupted> {
        let Some(rules) = &self.tables.indentation else { return Ok(false) };
        if upcoming.token.terminal != rules.newline || !self.is_soft_layout(rules.indent) {
            return Ok(false);
        }
        let Some(indent) =
            self.next_token(upcoming.after)?.filter(|next| next.token.terminal == rules.indent)
        else {
            return Ok(false);
        };
        let tops = self.after(&[top], Word::of(upcoming.token, Origin::Lexer));
        let begins_block = tops.iter().any(|&top| self.stacks.can_take(top, indent.token.terminal));
        self.recycle(tops);
        Ok(!begins_block)
    }

    /// Whether `upcoming` is the last `<newline>`, and what comes after it can stand without it.
    fn ends_without(&mut self, top: StackNode, upcoming: &Upcoming) -> Result<bool, Interrupted> {
        if self
            .tables
            .indentation
            .as_ref()
            .is_none_or(|rules| upcoming.token.terminal != rules.newline)
        {
            return Ok(false);
        }
        // Any other token makes this an error, after which no action should run.
        let calls_user = core::mem::replace(&mut self.calls_user, false);
        let next = self.next_token(upcoming.after);
        self.calls_user = calls_user;
        Ok(next?.filter(|next| next.written.terminal == TerminalId::END).is_some_and(|next| {
            let words = Words::imagined(self.tables, next.token);
            self.stacks.can_take(top, next.token.terminal) || self.inserts(top, &next, words)
        }))
    }

    /// Which of `words` can stand on `top` as it is.
    #[inline]
    pub(crate) fn takes(&mut self, top: StackNode, words: Words) -> Route {
        let mut standing = words.all().filter(|word| self.stacks.can_take(top, word.terminal));
        match (standing.next(), standing.next()) {
            (None, _) => Route::Rejects,
            (word, None) => Route::Takes(word),
            _ => Route::Takes(None),
        }
    }

    /// Whether one of `words` can stand after insertions.
    pub(super) fn inserts(&mut self, top: StackNode, upcoming: &Upcoming, words: Words) -> bool {
        let listed =
            insertion::listed(self.tables, self.source.text, upcoming.before.end, upcoming.token);
        insertion::find(
            self,
            top,
            listed.map(|insertion| insertion.terminal),
            upcoming.before.end,
            words,
        )
    }

    /// The same after built-in classes such as `<same_line>` alone, which are taken wherever they can be.
    #[inline]
    fn inserts_eagerly(&mut self, top: StackNode, upcoming: &Upcoming, words: Words) -> bool {
        self.tables.insertions.last().is_some_and(|last| last.is_eager) && {
            let listed = insertion::listed(
                self.tables,
                self.source.text,
                upcoming.before.end,
                upcoming.token,
            );
            let eager =
                listed.filter(|insertion| insertion.is_eager).map(|insertion| insertion.terminal);
            insertion::find(self, top, eager, upcoming.before.end, words)
        }
    }

    /// The place at which `top` goes on from a choice.
    pub(crate) fn choose(&mut self, top: StackNode, place: Place, choice: Choice) -> Place {
        let mut allowed = core::mem::take(&mut self.memory.allowed);
        allowed.clear();
        let candidates = candidates(self.tables, self.source.text, choice);
        allowed.extend(candidates.filter(|&terminal| self.allows(top, place, choice, terminal)));
        let mut soft = self.source.choose(choice, &allowed);
        // Text that only a soft pattern matches is a misplaced token, and no illegal character.
        if soft.is_none() && choice.fallback == Some(TerminalId::ILLEGAL) {
            allowed.clear();
            allowed.extend(crate::lex::candidates(self.tables, self.source.text, choice));
            soft = self.source.choose(choice, &allowed);
        }
        self.memory.allowed = allowed;
        place.choosing(choice, soft)
    }

    /// Whether a soft terminal can be read at a choice.
    fn allows(&mut self, top: StackNode, place: Place, choice: Choice, soft: TerminalId) -> bool {
        if choice.fallback.is_some() || !self.tables.adds_tokens() {
            return self.allows_now(top, place, choice, soft);
        }
        // In place of a comment it is a token, which can begin a line and so open or close blocks.
        let mut pending = alloc::vec![(top, place)];
        while let Some((top, place)) = pending.pop() {
            let Some(made) = self.source.before_choice(place, choice, soft) else {
                if self.allows_now(top, place, choice, soft) {
                    return true;
                }
                continue;
            };
            let tops = self.after(&[top], Word::of(made.token, Origin::Lexer));
            pending.extend(tops.iter().map(|&top| (top, made.after)));
            if tops.is_empty() && self.is_soft_layout(made.token.terminal) {
                pending.push((top, self.source.dropped(&made)));
            }
            self.recycle(tops);
        }
        false
    }

    /// The same with nothing of the layout to come first. A terminal that needs an insertion counts
    /// only if the token that would be read without it cannot stand.
    fn allows_now(
        &mut self,
        top: StackNode,
        place: Place,
        choice: Choice,
        soft: TerminalId,
    ) -> bool {
        let (tables, imagined) =
            (self.tables, |terminal| Upcoming::imagined(place, terminal, choice.at));
        let mut stands = |terminal| {
            let (upcoming, words) =
                (imagined(terminal), Words::imagined(tables, imagined(terminal).token));
            words.all().any(|word| self.stacks.can_take(top, word.terminal))
                || self.inserts_eagerly(top, &upcoming, words)
        };
        stands(soft)
            || tables.insertions.iter().any(|insertion| insertion.before[soft.index()] != 0)
                && choice.fallback.is_some_and(|fallback| !stands(fallback))
                && self.inserts(top, &imagined(soft), Words::imagined(tables, imagined(soft).token))
    }

    /// The next token at `place`, where no soft pattern is read. It is `None` if only the user's code
    /// can tell and that may not be called.
    pub(crate) fn next_token(&mut self, mut place: Place) -> Result<Option<Upcoming>, Interrupted> {
        loop {
            place = match self.next(place)? {
                None => return Ok(None),
                Some(Next::Token(illegal))
                    if illegal.token.terminal == TerminalId::ILLEGAL
                        && self.source.reads_past_flaws =>
                {
                    self.source.deleted(&illegal)
                }
                Some(Next::Token(upcoming)) => return Ok(Some(upcoming)),
                Some(Next::Choice(choice)) => place.choosing(choice, None),
                Some(Next::Pass(further)) => further,
            };
        }
    }
}
