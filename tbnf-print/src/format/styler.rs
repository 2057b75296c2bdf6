//! Follows the parser's reductions, and gives each word and gap the style of its leaves.

use alloc::vec::Vec;

use tbnf_runtime::tables::{
    Breaking, PlanId, PrintedLeaf, PrintedProduction, PrintedSymbol, Printing,
};

use crate::page::{Group, GroupId, GroupKind, Page};

/// The words of one leaf of an alternative that is not complete yet.
#[derive(Clone, Copy)]
struct Piece {
    first: u32,
    end: u32,
    /// How far its leaf is from the first of the production that it is in so far.
    leaf: u32,
    is_token: bool,
    chain: Option<Chain>,
}

/// The group of a piece's own gaps, which the alternative around it may take over.
#[derive(Clone, Copy)]
struct Chain {
    id: GroupId,
    /// The rule and the level of precedence.
    key: (u32, u32),
    /// The gap before the piece is one of them.
    leans_left: bool,
}

/// What lies between two brackets of an alternative, or outside all of them.
#[derive(Clone, Copy)]
struct Stretch {
    first: u32,
    /// Where its gaps and its merged chains begin in [`Styler::owned`] and [`Styler::merged`].
    owned: usize,
    merged: usize,
    /// Its brackets can break.
    is_soft: bool,
}

#[derive(Default)]
pub(super) struct Styler {
    pieces: Vec<Piece>,
    /// For each symbol on the parser's stack, its first piece. A list or a tail has several.
    frames: Vec<usize>,
    stretches: Vec<Stretch>,
    owned: Vec<u32>,
    merged: Vec<GroupId>,
    /// The runs of words that stay as they are.
    pub(super) verbatim: Vec<(u32, u32)>,
}

impl Styler {
    /// The token is the page's last word, or no word.
    #[inline]
    pub(super) fn shift(&mut self, page: &Page<'_>, is_word: bool) {
        let end = page.words.len() as u32;
        self.frames.push(self.pieces.len());
        self.pieces.push(Piece {
            first: end - u32::from(is_word),
            end,
            leaf: 0,
            is_token: true,
            chain: None,
        });
    }

    #[inline]
    pub(super) fn reduce(&mut self, printing: &Printing, page: &mut Page<'_>, plan: PlanId) {
        let Some(production) = printing.of_plans[plan.index()] else { return };
        let production = &printing.productions[production as usize];
        let slots = production.slots.of(&printing.slots);
        let frames = &self.frames[self.frames.len() - slots.len()..];
        let base = frames.first().copied().unwrap_or(self.pieces.len());
        // The recursion of a list has the offset 0, so a long list costs nothing here.
        for (index, &(_, offset)) in slots.iter().enumerate().filter(|(_, slot)| slot.1 > 0) {
            let end = frames.get(index + 1).copied().unwrap_or(self.pieces.len());
            self.pieces[frames[index]..end].iter_mut().for_each(|piece| piece.leaf += offset);
        }
        self.frames.truncate(self.frames.len() - slots.len());
        self.frames.push(base);
        if printing.symbols[production.symbol as usize] != PrintedSymbol::Helper {
            let whole = self.complete(printing, page, production, base);
            self.pieces.truncate(base);
            self.pieces.push(whole);
        }
    }

    fn complete(
        &mut self,
        printing: &Printing,
        page: &mut Page<'_>,
        production: &PrintedProduction,
        base: usize,
    ) -> Piece {
        let (end, key) = (page.words.len() as u32, (production.symbol, production.level));
        let first = self.pieces.get(base).map_or(end, |piece| piece.first);
        let mut stretch = Stretch { first, owned: 0, merged: 0, is_soft: false };
        let (mut previous, mut block, mut leans_left, mut sole) = (0, None, false, None);
        let mut verbatim = None;
        for index in base..self.pieces.len() {
            let piece = self.pieces[index];
            let number = production.first_leaf + piece.leaf;
            let leaf = &printing.leaves[number as usize];
            if piece.first == piece.end {
                let gap = &mut page.gaps[piece.first as usize].wish.breaking;
                *gap = if piece.is_token && leaf.after.breaking == Breaking::Always {
                    Breaking::Always.max(*gap)
                } else {
                    *gap
                };
                continue;
            }
            if let Some(start) = block.take_if(|_| !leaf.is(PrintedLeaf::INDENTED)) {
                page.groups.push(Group { words: start..piece.first, kind: GroupKind::Block });
            }
            block = block.or(leaf.is(PrintedLeaf::INDENTED).then_some(piece.first));
            verbatim = leaf.is(PrintedLeaf::VERBATIM).then(|| verbatim.unwrap_or(piece.first));
            self.verbatim.extend(verbatim.map(|start| (start, piece.end)));
            style(page, piece, number, leaf, previous);

            if leaf.is(PrintedLeaf::CLOSER) && stretch.is_soft {
                self.close_brackets(page, stretch, piece.first);
                stretch = self.stretches.pop().unwrap_or(stretch);
            } else if leaf.before.breaking == Breaking::WithGroup || is_new_item(leaf, previous) {
                self.owned.push(piece.first);
                leans_left |= piece.first == first;
            }
            if leaf.is(PrintedLeaf::OPENER) {
                let inner = Stretch {
                    first: piece.end,
                    owned: self.owned.len(),
                    merged: self.merged.len(),
                    is_soft: true,
                };
                self.stretches.push(core::mem::replace(&mut stretch, inner));
            } else if leaf.after.breaking == Breaking::WithGroup {
                self.owned.push(piece.end);
            }
            match piece.chain {
                Some(chain) if (piece.first, piece.end) == (first, end) => sole = Some(chain),
                Some(chain)
                    if chain.leans_left
                        || chain.key == key && (piece.first == first || piece.end == end) =>
                {
                    self.merged.push(chain.id);
                    leans_left |= chain.leans_left && piece.first == first;
                }
                _ => {}
            }
            previous = leaf.flags;
        }
        page.groups.extend(block.map(|start| Group { words: start..end, kind: GroupKind::Block }));
        self.stretches.clear();
        // An operand that is a chain of this rule keeps its own group if this alternative has no gap.
        if self.owned.is_empty() && !self.leans(base) {
            self.merged.clear();
        }
        let id = self.chain(page, Stretch { first, owned: 0, merged: 0, is_soft: false }, end);
        let chain = id.map(|id| Chain { id, key, leans_left }).or(sole);
        Piece { first, end, leaf: 0, is_token: false, chain }
    }

    fn leans(&self, base: usize) -> bool {
        self.pieces[base..].iter().any(|piece| piece.chain.is_some_and(|chain| chain.leans_left))
    }

    /// Makes the group of a stretch that ends before the word `end`, if it has a gap to break.
    fn chain(&mut self, page: &mut Page<'_>, stretch: Stretch, end: u32) -> Option<GroupId> {
        if self.owned.len() == stretch.owned && self.merged.len() == stretch.merged {
            return None;
        }
        let id = GroupId(page.groups.len() as u32);
        page.groups.push(Group { words: stretch.first..end, kind: GroupKind::Chain });
        self.owned.drain(stretch.owned..).for_each(|gap| page.gaps[gap as usize].owner = Some(id));
        self.merged
            .drain(stretch.merged..)
            .for_each(|inner| page.groups[inner.0 as usize].kind = GroupKind::Merged(id));
        Some(id)
    }

    fn close_brackets(&mut self, page: &mut Page<'_>, inside: Stretch, closer: u32) {
        if inside.first < closer {
            self.chain(page, inside, closer);
        }
        let id = GroupId(page.groups.len() as u32);
        page.groups.push(Group { words: inside.first - 1..closer + 1, kind: GroupKind::Brackets });
        for gap in [inside.first, closer].map(|index| index as usize) {
            let gap = &mut page.gaps[gap];
            gap.owner = Some(id);
            match inside.first == closer {
                true => gap.wish.spacing = i8::MIN + 1,
                false => gap.wish.breaking = gap.wish.breaking.max(Breaking::WithGroup),
            }
        }
    }
}

fn is_new_item(leaf: &PrintedLeaf, previous: u16) -> bool {
    leaf.is(PrintedLeaf::FIRST_OF_ITEM) && previous & PrintedLeaf::LAST_OF_ITEM != 0
}

/// `previous` has the flags of the leaf before it in its alternative.
#[inline]
fn style(page: &mut Page<'_>, piece: Piece, number: u32, leaf: &PrintedLeaf, previous: u16) {
    let (first, end) = (piece.first as usize, piece.end as usize);
    page.gaps[first].add_wish(leaf.before);
    page.gaps[end].add_wish(leaf.after);
    if is_new_item(leaf, previous) {
        page.gaps[first]
            .add_wish(tbnf_runtime::tables::Side { spacing: 1, breaking: Breaking::WithGroup });
    }
    page.words[first].begins |= leaf.flags;
    page.words[end - 1].ends |= leaf.flags;
    if piece.is_token {
        page.words[first].leaf = number;
    }
}

/// Settles what needs the whole derivation.
pub(super) fn finish(page: &mut Page<'_>) {
    for index in (0..page.groups.len()).rev() {
        if let GroupKind::Merged(outer) = page.groups[index].kind
            && let kind @ GroupKind::Merged(_) = page.groups[outer.0 as usize].kind
        {
            page.groups[index].kind = kind;
        }
    }
    for (pair, gap) in page.words.windows(2).zip(page.gaps.iter_mut().skip(1)) {
        if let Some(GroupKind::Merged(outer)) = gap.owner.map(|id| page.groups[id.0 as usize].kind)
        {
            gap.owner = Some(outer);
        }
        let is_suffix =
            pair[0].ends & PrintedLeaf::OPERAND != 0 && pair[1].begins & PrintedLeaf::SUFFIX != 0;
        if is_suffix && gap.wish == Default::default() {
            gap.wish.spacing = -1;
        }
    }
}
