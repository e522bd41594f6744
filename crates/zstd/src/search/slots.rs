//! Hash tables whose slots tell a miss without a look at the text.
//!
//! A slot holds a stamp: its position times 256, plus a hash whose low byte, the tag, took no part
//! in choosing the slot. The difference of two stamps in one slot is 256 times their distance if
//! their tags agree, and otherwise has a low byte. Rotate it by a byte, and one comparison tests
//! the tag and the window together. Most of a fast parser's time goes in waiting to learn that it
//! guessed a branch wrong, and this way it need not wait for the candidate's bytes too.
//!
//! Stamps wrap every 16 MiB, and an empty slot is a stamp like any other. Both only give a wrong
//! candidate now and then, and every candidate is checked. `bitio::lz` has no such table.

use alloc::vec::Vec;
use bitio::{Error, memory};

pub(super) const TAG_BITS: u32 = 8;
/// The largest distance that stamps can tell.
pub(crate) const MAX_DISTANCE: usize = (1 << (u32::BITS - TAG_BITS)) - 1;
/// An odd number with no pattern in its bits: XXH64's first prime.
const MULTIPLIER: u64 = 0x9e37_79b1_85eb_ca87;

/// Hashes the first bytes of a word to an index above a tag: the top bits of a product.
#[derive(Clone, Copy, Default)]
pub(super) struct Hasher {
    /// Shifted up so far that the bytes after the key fall off the product.
    multiplier: u64,
    shift: u32,
}

impl Hasher {
    pub(super) fn new(index_bits: u32, key_bytes: u32) -> Self {
        assert!(index_bits + TAG_BITS <= u32::BITS && (3..=8).contains(&key_bytes));
        Self { multiplier: MULTIPLIER << (64 - 8 * key_bytes), shift: 64 - index_bits - TAG_BITS }
    }

    /// The index and the stamp of `word` at `position`.
    #[inline(always)]
    pub(super) fn locate(self, word: u64, position: usize) -> (usize, u32) {
        let hash = word.wrapping_mul(self.multiplier).wrapping_shr(self.shift);
        ((hash >> TAG_BITS) as usize, (hash as u32).wrapping_add((position as u32) << TAG_BITS))
    }

    /// The same, from the halves of the word, which vectors can multiply.
    #[inline(always)]
    pub(super) fn locate_halves(self, [low, high]: [u32; 2], position: u32) -> (u32, u32) {
        let (by_low, by_high) = (self.multiplier as u32, (self.multiplier >> 32) as u32);
        let carry = ((u64::from(low) * u64::from(by_low)) >> 32) as u32;
        let top =
            low.wrapping_mul(by_high).wrapping_add(high.wrapping_mul(by_low)).wrapping_add(carry);
        let hash = top.wrapping_shr(self.shift);
        (hash >> TAG_BITS, hash.wrapping_add(position << TAG_BITS))
    }
}

/// How far `old` is before `new`, or more than [`MAX_DISTANCE`] if their tags differ.
#[inline(always)]
pub(super) fn distance(new: u32, old: u32) -> usize {
    new.wrapping_sub(old).rotate_right(TAG_BITS) as usize
}

/// Whether `distance` is from 1 to `max`.
#[inline(always)]
pub(super) fn is_within(distance: usize, max: usize) -> bool {
    distance.wrapping_sub(1) < max
}

/// Makes `stamps` right for a text that has lost its first `bytes`.
pub(super) fn slide(stamps: &mut [u32], bytes: usize) {
    stamps.iter_mut().for_each(|stamp| *stamp = stamp.wrapping_sub((bytes as u32) << TAG_BITS));
}

/// The latest position of each hash.
#[derive(Clone, Default)]
pub(super) struct Slots {
    stamps: Vec<u32>,
    hasher: Hasher,
}

/// [`Slots`], in a form that can live in registers.
pub(super) struct View<'a> {
    stamps: &'a mut [u32],
    pub hasher: Hasher,
}

impl Slots {
    /// Empties the table. It is sized to the input, so this takes about 2% of a small input's time.
    pub(super) fn start(&mut self, index_bits: u32, key_bytes: u32) -> Result<(), Error> {
        self.hasher = Hasher::new(index_bits, key_bytes);
        self.stamps.clear();
        memory::reserve_exact(&mut self.stamps, 1 << index_bits)?;
        self.stamps.resize(1 << index_bits, 0);
        Ok(())
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        slide(&mut self.stamps, bytes);
    }

    /// Inserts every position of `bytes`.
    pub(super) fn fill(&mut self, bytes: &[u8]) {
        let mut view = self.view();
        (0..bytes.len()).for_each(|position| view.insert(bytes, position));
    }

    /// A function from a word to the distance from `position` to the latest that may have its key.
    #[inline(always)]
    pub(super) fn reader(&self, position: usize) -> impl Fn(u64) -> usize {
        let (stamps, hasher) = (&self.stamps[..], self.hasher);
        #[inline(always)]
        move |word| {
            let (index, stamp) = hasher.locate(word, position);
            distance(stamp, stamps[index])
        }
    }

    #[inline(always)]
    pub(super) fn view(&mut self) -> View<'_> {
        View { stamps: &mut self.stamps, hasher: self.hasher }
    }
}

impl View<'_> {
    /// Makes `position` the latest with the key of `word`, and returns the distance to the last.
    #[inline(always)]
    pub(super) fn swap(&mut self, word: u64, position: usize) -> usize {
        let (index, stamp) = self.hasher.locate(word, position);
        distance(stamp, core::mem::replace(&mut self.stamps[index], stamp))
    }

    /// Puts `stamp` at `index`, and returns the one that was there.
    #[inline(always)]
    pub(super) fn replace(&mut self, index: usize, stamp: u32) -> u32 {
        core::mem::replace(&mut self.stamps[index], stamp)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, bytes: &[u8], position: usize) {
        if let Some(word) = super::word(bytes, position) {
            self.swap(word, position);
        }
    }
}
