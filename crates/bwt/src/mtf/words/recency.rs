//! A move-to-front list of any length, in logarithmic time.
//!
//! Nothing moves. Each use of a token takes the next *time*, and its time before goes stale. A
//! token's rank is then the number of live times after its own. Times are bits, 64 to a word, and a
//! Fenwick tree counts the stale ones in the words.

use alloc::vec::Vec;
use bitio::{Error, memory};

/// The times of one list.
#[derive(Clone, Default)]
pub(super) struct Recency {
    /// A set bit is a stale time.
    stale: Vec<u64>,
    /// Node `i` counts the stale times in the `lowest_bit(i)` words before word `i`.
    tree: Vec<u32>,
    now: u32,
    /// The number of live times.
    length: u32,
}

impl Recency {
    /// Empties the list, and makes room for `uses`.
    pub(super) fn restart(&mut self, uses: usize) -> Result<(), Error> {
        let words = uses.div_ceil(64).next_power_of_two();
        self.stale.clear();
        self.tree.clear();
        memory::resize(&mut self.stale, words, 0)?;
        memory::resize(&mut self.tree, words, 0)?;
        (self.now, self.length) = (0, 0);
        Ok(())
    }

    /// Puts a token at the front, and returns its time.
    #[inline]
    pub(super) fn push(&mut self) -> u32 {
        (self.now, self.length) = (self.now + 1, self.length + 1);
        self.now - 1
    }

    #[inline]
    pub(super) fn remove(&mut self, time: u32) {
        self.stale[time as usize / 64] |= 1 << (time % 64);
        self.length -= 1;
        let mut node = time as usize / 64 + 1;
        while let Some(count) = self.tree.get_mut(node) {
            *count += 1;
            node += node & node.wrapping_neg();
        }
    }

    /// The rank of a live `time`.
    #[inline]
    pub(super) fn rank(&self, time: u32) -> u32 {
        let mut node = time as usize / 64;
        let mut stale_before = (self.stale[node] & ((1 << (time % 64)) - 1)).count_ones();
        while node > 0 {
            stale_before += self.tree[node];
            node &= node - 1;
        }
        self.length - 1 - (time - stale_before)
    }

    /// The time with this `rank`, if the list is that long.
    #[inline]
    pub(super) fn time(&self, rank: u64) -> Option<u32> {
        let mut live_before = u64::from(self.length).checked_sub(rank + 1)? as u32;
        // Times to come look live, but all real ones are before them.
        let (mut word, mut step) = (0, self.tree.len() / 2);
        while step > 0 {
            let live = 64 * step as u32 - self.tree[word + step];
            let is_past = live <= live_before;
            (word, live_before) = core::hint::select_unpredictable(
                is_past,
                (word + step, live_before.wrapping_sub(live)),
                (word, live_before),
            );
            step /= 2;
        }
        let (live, mut bit) = (!self.stale[word], 0);
        for step in [32, 16, 8, 4, 2, 1] {
            let count = (live & ((1 << (bit + step)) - 1)).count_ones();
            bit += u32::from(count <= live_before) * step;
        }
        Some(64 * word as u32 + bit)
    }
}
