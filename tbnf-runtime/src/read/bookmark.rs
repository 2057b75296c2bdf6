//! Where a reader is. A stream keeps this while its text grows.

use super::place::Place;
use crate::lex::BATCH;

pub(super) const LONG_FEED: usize = 2 * BATCH;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bookmark {
    /// The place before the feed's token at `synced`, and how many tokens were passed up to there.
    pub(super) place: Place,
    pub(super) count: u64,
    pub(super) synced: usize,
    /// The feed's next token, and its length.
    pub(super) head: usize,
    pub(super) len: usize,
    /// The place after the feed, unless that is the batch itself.
    pub(super) feed_end: Option<Place>,
    pub(super) feed_size: usize,
}

impl Bookmark {
    pub(crate) fn new(place: Place) -> Self {
        Bookmark {
            place,
            count: 0,
            synced: 0,
            head: 0,
            len: 0,
            feed_end: None,
            feed_size: LONG_FEED,
        }
    }
}
