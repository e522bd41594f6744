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
/// Odd numbers with no pattern in their bits: XXH32's first two primes.
const MULTIPLIERS: [u32; 2] = [0x9e37_79b1, 0x85eb_ca77];
/// The most positions that [`Slots::swap_batch`] takes.
pub(super) const BATCH: usize = 256;
const QUADS: usize = BATCH / 4;

/// Room for the indices and the stamps of a batch, by position modulo 4.
pub(super) type Located = [[[u32; QUADS]; 2]; 4];

/// Hashes the first bytes of a word to an index above a tag: the top of a sum of two products, one
/// for each half. Vectors can multiply halves, but not words.
#[derive(Clone, Copy, Default)]
pub(super) struct Hasher {
    /// Each is shifted up so far that the bytes after the key fall off its product.
    multipliers: [u32; 2],
    shift: u32,
}

impl Hasher {
    pub(super) fn new(index_bits: u32, key_bytes: u32) -> Self {
        assert!(index_bits + TAG_BITS <= u32::BITS && (3..=8).contains(&key_bytes));
        let multiplier = |half: u32| {
            MULTIPLIERS[half as usize].unbounded_shl((32 * half + 32).saturating_sub(8 * key_bytes))
        };
        Self {
            multipliers: [multiplier(0), multiplier(1)],
            shift: u32::BITS - index_bits - TAG_BITS,
        }
    }

    /// The index and the stamp of `word` at `position`.
    #[inline(always)]
    pub(super) fn locate(self, word: u64, position: usize) -> (usize, u32) {
        let (index, stamp) =
            self.locate_halves([word as u32, (word >> 32) as u32], position as u32);
        (index as usize, stamp)
    }

    #[inline(always)]
    fn locate_halves(self, [low, high]: [u32; 2], position: u32) -> (u32, u32) {
        let sum = low
            .wrapping_mul(self.multipliers[0])
            .wrapping_add(high.wrapping_mul(self.multipliers[1]));
        let hash = sum.wrapping_shr(self.shift);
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
    hasher: Hasher,
}

impl Slots {
    /// Empties the table. It is sized to the input, so this takes about 1% of the time, which is
    /// less than telling old stamps from new ones would.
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

    /// Does [`View::swap`] for up to a batch of positions from `start`, and returns how many.
    #[inline(always)]
    pub(super) fn swap_batch(
        &mut self,
        bytes: &[u8],
        start: usize,
        located: &mut Located,
        distances: &mut [u32],
    ) -> usize {
        let bytes = bytes.get(start..).unwrap_or_default();
        let quads = (bytes.len().saturating_sub(7) / 4).min(QUADS);
        if quads == 0 {
            return 0;
        }
        // Every fourth position's halves lie side by side, so they load as vectors.
        let (table, hasher) = (&mut self.stamps, self.hasher);
        for (phase, [indices, stamps]) in located.iter_mut().enumerate() {
            let halves = |from: usize| {
                bytes[from..][..4 * quads]
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&half| u32::from_le_bytes(half))
            };
            let mut position = (start + phase) as u32;
            for (((low, high), index), stamp) in
                halves(phase).zip(halves(phase + 4)).zip(indices).zip(stamps)
            {
                (*index, *stamp) = hasher.locate_halves([low, high], position);
                position += 4;
            }
        }
        let table = &mut table[..];
        for (quad, distances) in distances.as_chunks_mut::<4>().0[..quads].iter_mut().enumerate() {
            for (distance, [indices, stamps]) in distances.iter_mut().zip(&*located) {
                let stamp = stamps[quad];
                *distance = stamp
                    .wrapping_sub(core::mem::replace(&mut table[indices[quad] as usize], stamp));
            }
        }
        distances[..4 * quads]
            .iter_mut()
            .for_each(|distance| *distance = distance.rotate_right(TAG_BITS));
        4 * quads
    }

    /// Inserts every position of `bytes`.
    pub(super) fn fill(&mut self, bytes: &[u8]) {
        let mut view = self.view();
        (0..bytes.len()).for_each(|position| view.insert(bytes, position));
    }

    /// The distance from `position` to the latest one whose key may be that of `word`.
    #[inline(always)]
    pub(super) fn get(&self, word: u64, position: usize) -> usize {
        let (index, stamp) = self.hasher.locate(word, position);
        distance(stamp, self.stamps[index])
    }

    #[inline(always)]
    pub(super) fn view(&mut self) -> View<'_> {
        View { stamps: &mut self.stamps, hasher: self.hasher }
    }
}

impl View<'_> {
    /// As [`Slots::get`].
    #[inline(always)]
    pub(super) fn get(&self, word: u64, position: usize) -> usize {
        let (index, stamp) = self.hasher.locate(word, position);
        distance(stamp, self.stamps[index])
    }

    /// As [`Slots::get`], and makes `position` the latest.
    #[inline(always)]
    pub(super) fn swap(&mut self, word: u64, position: usize) -> usize {
        let (index, stamp) = self.hasher.locate(word, position);
        distance(stamp, core::mem::replace(&mut self.stamps[index], stamp))
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, bytes: &[u8], position: usize) {
        if let Some(word) = super::word(bytes, position) {
            self.swap(word, position);
        }
    }
}
