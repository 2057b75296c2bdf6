//! Pseudo-random numbers that are the same on every machine.

/// SplitMix64, which gives unrelated numbers for neighbouring seeds.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    /// One of `items`, each as likely as its weight says. Returns `None` if no weight is above 0.
    pub(crate) fn weighted<T: Copy>(
        &mut self,
        items: &[T],
        weight: impl Fn(T) -> usize,
    ) -> Option<T> {
        let total: usize = items.iter().map(|&item| weight(item)).sum();
        let mut rest = self.below(total.max(1));
        items
            .iter()
            .copied()
            .find(|&item| rest.checked_sub(weight(item)).map(|less| rest = less).is_none())
    }
}
