//! What both match finders start from: the latest position of each hash.
//!
//! Tables hold stamps, not positions. A stamp is a position plus `base`, and one below `base` is
//! dead. So sliding the buffer, or starting a new stream, only raises `base`. The tables are swept
//! once in 2 GiB, before stamps could wrap.

use crate::{Error, memory};
use alloc::vec::Vec;

/// How a match finder searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Search {
    /// The largest distance: from 1 to 2^30.
    pub window_bytes: usize,
    /// The hash table has 2 to this power slots: from 1 to 30.
    pub hash_bits: u32,
    /// How many bytes are hashed, from 2 to 8. Shorter matches are found only by luck.
    pub key_bytes: usize,
    /// The most candidates that one search tries.
    pub depth: u32,
    /// A match this long ends the search.
    pub nice_bytes: usize,
}

/// Positions stay below this, and `base` at or below it, so a stamp fits in 32 bits.
const HALF_RANGE: usize = 1 << 31;
/// 2^64 over the golden ratio: Fibonacci hashing.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug, Default)]
pub(super) struct Heads {
    pub search: Search,
    pub slots: Vec<u32>,
    /// `NODE` stamps for each position, in a ring that is indexed by stamp.
    pub links: Vec<u32>,
    pub ring_mask: u32,
    /// The stamp of position 0. Never 0, so a table of zeros is empty.
    pub base: u32,
    /// The first position that has been neither inserted nor passed over.
    pub next: usize,
}

impl Heads {
    pub(super) fn start<const NODE: usize>(&mut self, search: Search) -> Result<(), Error> {
        assert!((1..=1 << 30).contains(&search.window_bytes), "the window is out of range");
        assert!((1..=30).contains(&search.hash_bits) && (2..=8).contains(&search.key_bytes));
        let ring = search.window_bytes.next_power_of_two();
        self.slide(self.next);
        memory::scratch(&mut self.slots, 1 << search.hash_bits)?;
        memory::scratch(&mut self.links, ring * NODE)?;
        (self.search, self.ring_mask, self.base) = (search, ring as u32 - 1, self.base.max(1));
        Ok(())
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        assert!(bytes.max(self.next) < HALF_RANGE, "a match finder's buffer is under 2 GiB");
        self.next = self.next.saturating_sub(bytes);
        self.base += bytes as u32;
        if self.base as usize > HALF_RANGE {
            // Whole turns of the ring, so that each position keeps its links.
            let drop = (self.base - 1) & !self.ring_mask;
            for stamp in self.slots.iter_mut().chain(&mut self.links) {
                *stamp = stamp.saturating_sub(drop);
            }
            self.base -= drop;
        }
    }

    /// The slot of the key at `position`, if all of the key is there.
    #[inline(always)]
    pub(super) fn slot(&self, bytes: &[u8], position: usize) -> Option<usize> {
        let rest = bytes.get(position..)?;
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => {
                let key = rest.get(..self.search.key_bytes)?;
                key.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
            }
        };
        Some(self.slot_of(word))
    }

    /// The slot of the key in the low bytes of `word`.
    #[inline(always)]
    pub(super) fn slot_of(&self, word: u64) -> usize {
        let key = word << (64 - 8 * self.search.key_bytes);
        (key.wrapping_mul(MULTIPLIER) >> (64 - self.search.hash_bits)) as usize
    }

    /// The lowest stamp that `position` may match. One whole turn back would share its links.
    #[inline(always)]
    pub(super) fn floor(&self, position: usize) -> u32 {
        let reach = self.search.window_bytes.min(self.ring_mask as usize);
        self.base + position.saturating_sub(reach) as u32
    }
}
