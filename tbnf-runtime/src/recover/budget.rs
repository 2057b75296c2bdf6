//! Keeps recovery's work linear in the input, however many errors it has.

use super::judge::Terms;
use super::trial::CONFIRMING_TOKENS;

// All are in table look-ups.
const AT_FIRST: u64 = 16_000_000;
const EARNED_PER_BYTE: u64 = 25;
const LEAST_PER_ERROR: u64 = 500;
/// For making up repairs at one place.
const MOST_PER_SEARCH: u64 = 300_000;

/// One error may take this part of what is left, so that later ones get some too.
const SHARE: u64 = 4;

#[derive(Default)]
pub(super) struct Budget {
    pub(super) spent: u64,
}

impl Budget {
    /// The terms for an error at the offset `at`, which is the last of a `crowd` of errors.
    pub(super) fn terms(&self, at: u32, crowd: u32) -> Terms {
        let left = (AT_FIRST + u64::from(at) * EARNED_PER_BYTE).saturating_sub(self.spent);
        let all_steps = (left.min(AT_FIRST) / SHARE).max(LEAST_PER_ERROR);
        let search_steps = (MOST_PER_SEARCH >> (crowd / 2).min(5)).min(all_steps);
        let least_tokens = CONFIRMING_TOKENS;
        Terms {
            error: 0,
            least_tokens,
            forgiven: 0,
            passes_characters: true,
            search_steps,
            all_steps,
        }
    }
}
