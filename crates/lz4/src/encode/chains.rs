//! Hash chains for a window of 64 KiB: each position links to the one before it with the same hash.
//!
//! `bitio::lz::Chains` serves any window. Here a link is a 16-bit distance in a ring that a 16-bit
//! position indexes, and positions are inserted in batches, ahead of the search. On the shared chains
//! level 9 is no faster than liblz4's.

use super::{MULTIPLIER, word_at};
use crate::sequence::WINDOW_BYTES;
use alloc::boxed::Box;
use bitio::{Error, memory};

/// Tuned on Calgary and a mix of source, HTML, JSON and machine code.
const HASH_BITS: u32 = 16;
/// Stamps are lowered before they pass this, and a buffer is shorter, so that they fit in 32 bits.
const MAX_BASE: u32 = 1 << 31;
const _: () = assert!(crate::block::MAX_RAW_BYTES + 2 * WINDOW_BYTES < MAX_BASE as usize);

/// Chains of the positions whose first `KEY` bytes hash alike.
#[derive(Clone)]
pub(super) struct Chains<const KEY: usize> {
    /// The latest position of each hash, plus `base`. A new stream raises `base` by more than a
    /// window, so nothing needs clearing.
    heads: Box<[u32; 1 << HASH_BITS]>,
    links: Box<[u16; WINDOW_BYTES]>,
    base: u32,
    /// The first position that is not inserted.
    end: usize,
}

impl<const KEY: usize> Chains<KEY> {
    pub(super) fn new() -> Result<Self, Error> {
        let (heads, links) = (memory::zeroed_array()?, memory::zeroed_array()?);
        Ok(Self { heads, links, base: WINDOW_BYTES as u32, end: 0 })
    }

    /// Forgets every position.
    pub(super) fn restart(&mut self) {
        self.slide(self.end + WINDOW_BYTES);
    }

    /// Says that the buffer has lost its first `bytes`: whole windows, unless they are all.
    pub(super) fn slide(&mut self, bytes: usize) {
        self.end = self.end.saturating_sub(bytes);
        self.base += bytes as u32;
        if self.base > MAX_BASE {
            let drop = self.base - WINDOW_BYTES as u32;
            self.heads.iter_mut().for_each(|stamp| *stamp = stamp.saturating_sub(drop));
            self.base -= drop;
        }
    }

    #[inline(always)]
    fn slot(word: u64) -> usize {
        (word.wrapping_mul(MULTIPLIER << (64 - 8 * KEY)) >> (64 - HASH_BITS)) as usize
    }

    /// Inserts the positions before `end` that have a whole word in `bytes`.
    #[inline(always)]
    pub(super) fn insert_until(&mut self, bytes: &[u8], end: usize) {
        let (heads, links, base) = (&mut *self.heads, &mut *self.links, self.base);
        let words = bytes[self.end..bytes.len().min(end + 7).max(self.end)].windows(8);
        let count = words.len();
        for (position, word) in (self.end as u32..).zip(words) {
            let head = &mut heads[Self::slot(word_at(word, 0))];
            // The least of this and 65535. Written as `min`, it is compiled to a branch.
            let distance = base + position - *head;
            links[usize::from(position as u16)] =
                (distance | (distance >> 16).wrapping_neg() >> 16) as u16;
            *head = base + position;
        }
        self.end += count;
    }

    /// How far back the next in `position`'s chain is: from 1, and 65535 for that or more. Near
    /// the far end of the window a later position may have taken over the link. So whatever it leads
    /// to must be compared.
    #[inline(always)]
    pub(super) fn link(&self, position: usize) -> usize {
        self.links[position % WINDOW_BYTES].into()
    }

    /// The latest position whose key hashes as the start of `word` does. Before 0 is none.
    #[inline(always)]
    pub(super) fn latest(&self, word: u64) -> isize {
        self.heads[Self::slot(word)] as isize - self.base as isize
    }
}
