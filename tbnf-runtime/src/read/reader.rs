//! The real parse's place in the input.
//!
//! The parse loop takes tokens from a *feed*, many at a time, and does not keep the place up to date.
//! That is worked out only when the driver needs it.

use tbnf_tables::{Tables, TerminalId};

use super::bookmark::{Bookmark, LONG_FEED};
use super::place::{Next, Place, Upcoming};
use super::prefetch::Pass;
use super::source::{ReadMemory, Source};
use super::token_actions::{Interrupted, TokenActions};
use crate::lex::{Lexed, Position};
use crate::span::RawToken;

/// After the parse has left the feed, the layout makes only so many tokens for the next one.
const SHORT_FEED: usize = 16;

pub(crate) struct Reader<'a> {
    pub(crate) source: Source<'a>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        source.memory.at = Bookmark::new(Place::first(source.text, source.is_external()));
        Reader { source }
    }

    #[inline(always)]
    fn feed(&self) -> &[RawToken] {
        match self.source.memory.at.feed_end {
            Some(_) => &self.source.memory.laid_out,
            None => self.source.memory.batch.tokens.as_slice(),
        }
    }

    /// Takes the next tokens. There are none if the next one needs the driver.
    #[inline(always)]
    pub(crate) fn take_batch(
        &mut self,
        tables: &Tables,
        actions: &mut dyn TokenActions,
    ) -> Result<&[RawToken], Interrupted> {
        if self.source.memory.at.head == self.source.memory.at.len {
            let ReadMemory { batch, kept, at, .. } = self.source.memory;
            // An external lexer's feed is one token, so the common case saves the call.
            if tables.lexicon.mode_names.is_empty()
                && !tables.adds_tokens()
                && let (Some(given), [last], 1, 0, None) =
                    (&mut self.source.external, batch.tokens.as_slice(), at.len, at.synced, kept)
            {
                given.first += 1;
                (at.place.position.at, at.place.end) = (given.first, last.span.end);
                at.count += 1;
                let token = given.pull(self.source.text, given.first);
                return Ok(self.source.memory.batch.tokens.replace_only(token));
            }
            self.refill(actions)?;
        }
        let head = core::mem::replace(&mut self.source.memory.at.head, self.source.memory.at.len);
        Ok(&self.feed()[head..self.source.memory.at.len])
    }

    /// Returns the last `count` tokens that were taken.
    #[inline(always)]
    pub(crate) fn put_back(&mut self, count: usize) {
        self.source.memory.at.head -= count;
    }

    #[inline(never)]
    fn refill(&mut self, actions: &mut dyn TokenActions) -> Result<(), Interrupted> {
        loop {
            let place = self.place();
            let index = self.source.prefetch(place.position);
            (
                self.source.memory.at.synced,
                self.source.memory.at.head,
                self.source.memory.at.len,
                self.source.memory.at.feed_end,
            ) = (0, 0, 0, None);
            let (batch, is_external) = (&self.source.memory.batch, self.source.external.is_some());
            if self.source.is_amended(place, batch.reach()) {
                return Ok(());
            } else if index == batch.tokens.len() || is_external && self.source.tables.adds_tokens()
            {
                if matches!(batch.stop, Some(Lexed::Choice(_))) {
                    return Ok(());
                }
                match self.source.next(place, Some(actions))? {
                    Some(Next::Pass(further)) => self.source.memory.at.place = further,
                    _ if is_external && !self.source.tables.adds_tokens() => {}
                    Some(Next::Token(upcoming))
                        if upcoming.flaw.is_none()
                            && !self.source.tables.is_layout(upcoming.token.terminal) =>
                    {
                        self.source.memory.laid_out.clear();
                        self.source.memory.laid_out.push(upcoming.token);
                        (self.source.memory.at.len, self.source.memory.at.feed_end) =
                            (1, Some(upcoming.after));
                        return Ok(());
                    }
                    _ => return Ok(()),
                }
            } else if !self.source.tables.adds_tokens() {
                (
                    self.source.memory.at.synced,
                    self.source.memory.at.head,
                    self.source.memory.at.len,
                ) = (index, index, batch.tokens.len());
                return Ok(());
            } else {
                let mut end = place;
                self.source.memory.at.len =
                    self.lay_out(&mut end, index, 0..self.source.memory.at.feed_size);
                self.source.memory.at.feed_size =
                    LONG_FEED.min(2 * self.source.memory.at.feed_size);
                if self.source.memory.at.len > 0 || end == place {
                    self.source.memory.at.feed_end = Some(end);
                    return Ok(());
                }
                self.source.memory.at.place = end;
            }
        }
    }

    /// Lays out a part of the feed, from the batch's token at `index`. Returns how many tokens it made.
    fn lay_out(&mut self, place: &mut Place, index: usize, part: core::ops::Range<usize>) -> usize {
        let ReadMemory { batch, laid_out, levels, .. } = self.source.memory;
        if laid_out.len() < part.end {
            laid_out.resize(part.end, RawToken::default());
        }
        let (text, output) = (self.source.text, &mut laid_out[part]);
        self.source.grammar.lay_out(Pass { text, levels, batch, index, place, output })
    }

    /// The place before the next token.
    #[inline]
    pub(crate) fn place(&mut self) -> Place {
        if self.source.memory.at.synced < self.source.memory.at.head {
            self.sync();
        }
        self.source.memory.at.place
    }

    #[inline]
    fn sync(&mut self) {
        let (passed, mut place) =
            (self.source.memory.at.synced..self.source.memory.at.head, self.source.memory.at.place);
        self.keep_passed();
        let (last, batch) = (self.feed()[passed.end - 1], &mut self.source.memory.batch);
        match (self.source.memory.at.feed_end, &self.source.external) {
            (Some(end), _) if self.source.memory.at.head == self.source.memory.at.len => {
                place = end
            }
            (Some(_), _) => {
                let index = batch.find(place.position).expect("the feed was made from the batch");
                self.lay_out(&mut place, index, passed.clone());
            }
            (None, Some(given)) => {
                (place.position.at, place.end) = (given.first + passed.end as u32, last.span.end);
            }
            (None, None) => {
                place.position = Position::new(last.span.end, batch.modes_at(last.span.end));
                place.end = last.span.end;
                batch.expect(passed.end);
            }
        }
        (self.source.memory.at.place, self.source.memory.at.count) =
            (place, self.source.memory.at.count + passed.len() as u64);
    }

    /// Adds the tokens that the parse loop has passed to those that the tree keeps.
    #[inline]
    pub(crate) fn keep_passed(&mut self) {
        if self.source.memory.kept.is_some()
            && let Some(mut kept) = self.source.memory.kept.take()
        {
            kept.extend(
                self.feed()[self.source.memory.at.synced..self.source.memory.at.head]
                    .iter()
                    .filter(|token| !token.span.is_empty()),
            );
            self.source.memory.kept = Some(kept);
        }
        self.source.memory.at.synced = self.source.memory.at.head;
    }

    /// How many tokens the parser has taken or deleted. An offset cannot identify a token, since
    /// some are empty.
    pub(crate) fn count(&self) -> u64 {
        self.source.memory.at.count
            + (self.source.memory.at.head - self.source.memory.at.synced) as u64
    }

    /// What comes next.
    #[inline]
    pub(crate) fn next(&mut self, actions: &mut dyn TokenActions) -> Result<Next, Interrupted> {
        let place = self.place();
        if self.source.memory.at.head == self.source.memory.at.len {
            self.leave_feed();
            self.source.prefetch(place.position);
        }
        Ok(self.source.next(place, Some(actions))?.expect("it may call the user's code"))
    }

    fn leave_feed(&mut self) {
        if self.source.memory.at.head < self.source.memory.at.len {
            self.source.memory.at.feed_size = SHORT_FEED;
        }
        (self.source.memory.at.synced, self.source.memory.at.head, self.source.memory.at.len) =
            (0, 0, 0);
    }

    /// The next token, if it is in the feed.
    #[inline(always)]
    pub(crate) fn fed(&self) -> Option<RawToken> {
        self.feed()[..self.source.memory.at.len].get(self.source.memory.at.head).copied()
    }

    /// Passes the feed's next token, as the parse loop would.
    #[inline(always)]
    pub(crate) fn pass_fed(&mut self) {
        self.source.memory.at.head += 1;
    }

    /// Moves on to `place`, and passes no token of the parser's.
    #[inline]
    pub(crate) fn go_to(&mut self, place: Place) {
        if self.place() != place {
            self.leave_feed();
            self.source.memory.at.place = place;
        }
    }

    /// Goes back to a `place` that the parse has passed.
    #[inline]
    pub(crate) fn go_back(&mut self, place: Place) {
        self.go_to(place);
        if let Some(kept) = &mut self.source.memory.kept {
            kept.truncate(kept.partition_point(|token| token.span.start < place.position.at));
        }
    }

    /// Passes the text up to the offset `end`. The tree keeps the tokens that lie wholly in it.
    pub(crate) fn skip_to(&mut self, end: u32) {
        let place = self.place();
        let mut at = place.position;
        while self.source.memory.kept.is_some()
            && let Some(lexed) = self.source.lexed(at, false)
        {
            at = match lexed {
                Lexed::Choice(choice) => choice.answered(None),
                Lexed::Token(found) if found.after.at > end || found.after.at <= at.at => break,
                Lexed::Token(found) => {
                    self.keep(found.token);
                    found.after
                }
            };
        }
        self.go_to(place.skipped_to(end));
    }

    /// Passes `upcoming`, which the parser has taken as it is.
    #[inline]
    pub(crate) fn take(&mut self, upcoming: &Upcoming) {
        match self.fed() == Some(upcoming.token) {
            true => self.pass_fed(),
            false => self.pass(upcoming.token, upcoming.after),
        }
    }

    /// Moves on to `place`, past a `token` that the parser has taken or deleted.
    pub(crate) fn pass(&mut self, token: RawToken, place: Place) {
        self.place();
        self.leave_feed();
        self.keep(token);
        (self.source.memory.at.place, self.source.memory.at.count) =
            (place, self.source.memory.at.count + 1);
    }

    /// Adds a token to those that the tree keeps.
    pub(crate) fn keep(&mut self, token: RawToken) {
        if let Some(kept) = &mut self.source.memory.kept
            && !token.span.is_empty()
            && token.terminal != TerminalId::ILLEGAL
        {
            kept.push(token);
        }
    }
}
