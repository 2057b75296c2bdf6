//! Tries the input on simulated stacks.

use core::ops::Range;

use crate::read::{Interrupted, Place};
use crate::rules::{Ending, Lane, Rules, Until, read_ahead};
use crate::stacks::StackNode;

/// A repair is worth a thought once this many tokens parse after it.
pub(super) const CONFIRMING_TOKENS: usize = 3;

/// Whether the tokens from `place` on parse on `top`, up to the last of these `indices`.
pub(super) fn fits(
    rules: &mut Rules<'_, '_>,
    top: StackNode,
    place: Place,
    indices: Range<usize>,
) -> Result<bool, Interrupted> {
    let mut tops = rules.list();
    tops.push(top);
    let lane = Lane { place, tops, count: indices.start };
    let (Ending::Died(death), _) = read_ahead(rules, lane, Until::Count(indices.end))? else {
        return Ok(true);
    };
    rules.recycle(death.lane.tops);
    Ok(false)
}

/// The real stack up to the frame at `depth`, at `place`.
pub(super) fn lane_on(rules: &mut Rules<'_, '_>, depth: usize, place: Place) -> Lane {
    Lane { place, tops: alloc::vec![rules.stacks.on_frame(depth)], count: 0 }
}

/// `lane` at the `offset`, if it gets there.
pub(super) fn advance(
    rules: &mut Rules<'_, '_>,
    lane: Lane,
    offset: u32,
) -> Result<Option<Lane>, Interrupted> {
    let until = Until::Offset { offset, forgiven: offset, passes_characters: false };
    Ok(match read_ahead(rules, lane, until)?.0 {
        Ending::Paused(lane) if rules.source.offset(lane.place) == offset => Some(lane),
        _ => None,
    })
}
