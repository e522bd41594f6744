//! The fast levels: one table of positions, and the first match that it gives.
//!
//! A slot holds the low 16 bits of the latest position with its hash. The difference from the current
//! position, in 16 bits, is then always a distance within the window. If the slot is older than that,
//! it names the wrong place, and the comparison fails as for any other collision. So a table four
//! times as long as liblz4's still fits in the first cache.
//!
//! Time goes by the sequence, not by the byte: each costs about one mispredicted branch, and a chain
//! of three loads. What the longer table gains in size is therefore spent on writing fewer sequences,
//! by hashing six bytes and trying three positions in four.

use super::{Index, MULTIPLIER, common_suffix, word_at};
use crate::sequence::Writer;
use crate::sequence::{LAST_LITERAL_BYTES, MATCH_START_MARGIN_BYTES, MAX_DISTANCE};
use alloc::vec::Vec;
use bitio::lz::short_common_prefix;
use bitio::{Error, memory};
use core::{hint::select_unpredictable, mem::replace};

/// How many neighbouring positions are tried before any is passed over.
pub(crate) const TRIES: usize = 3;
/// After each 2 to this power bytes with no match, one more is passed over.
pub(crate) const PATIENCE_BITS: u32 = 5;

/// How a table is searched.
#[derive(Clone, Copy, Default)]
pub(crate) struct Probing {
    /// How many bytes are hashed, from 4 to 8.
    pub key_bytes: u32,
    /// The table has at most 2 to this power slots.
    pub hash_bits: u32,
    /// How many positions are passed over after every [`TRIES`].
    pub gap_bytes: usize,
}

/// A dictionary's table is filled once, so it can be large.
const DICTIONARY_PROBING: Probing = Probing { key_bytes: 5, hash_bits: 15, gap_bytes: 0 };

#[derive(Clone, Copy, Default)]
pub(crate) struct Hash {
    /// Shifted up, so that the bytes after the key fall off the product.
    multiplier: u64,
    shift: u32,
}

impl Hash {
    #[inline(always)]
    pub(crate) fn of(self, word: u64) -> usize {
        (word.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    /// Whether every hash is less than `slots`.
    pub(crate) fn fits(self, slots: usize) -> bool {
        u64::MAX >> self.shift < slots as u64
    }

    /// `slots` is a power of two that the hash fits. The mask changes nothing, and spares a check.
    #[inline(always)]
    fn slot(self, word: u64, slots: usize) -> usize {
        self.of(word) & (slots - 1)
    }
}

#[derive(Clone, Default)]
pub(super) struct Table {
    slots: Vec<u16>,
    hash: Hash,
    gap_bytes: usize,
}

impl Table {
    /// The table of a dictionary.
    pub(super) fn of(bytes: &[u8]) -> Result<Self, Error> {
        let mut table = Self::default();
        table.start(DICTIONARY_PROBING, bytes.len())?;
        table.insert_all(bytes);
        Ok(table)
    }

    pub(super) fn insert_all(&mut self, bytes: &[u8]) {
        for (position, word) in bytes.windows(8).enumerate() {
            self.slots[self.hash.of(word_at(word, 0))] = position as u16;
        }
    }

    /// Empties the table, and sizes it to `raw_bytes`.
    #[inline]
    pub(super) fn start(&mut self, probing: Probing, raw_bytes: usize) -> Result<(), Error> {
        let hash_bits = probing.hash_bits.min((raw_bytes | 1).ilog2() + 3);
        memory::scratch(&mut self.slots, 1 << hash_bits)?.fill(0);
        let multiplier = MULTIPLIER << (64 - 8 * probing.key_bytes);
        (self.hash, self.gap_bytes) =
            (Hash { multiplier, shift: 64 - hash_bits }, probing.gap_bytes);
        Ok(())
    }

    /// Writes `bytes[start..]`, which is longer than [`MATCH_START_MARGIN_BYTES`], to `room`.
    pub(super) fn encode(
        &mut self,
        dictionary: Option<&Index>,
        bytes: &[u8],
        start: usize,
        room: &mut [u8],
    ) -> usize {
        let Self { ref mut slots, hash, gap_bytes } = *self;
        let scan = Scan { slots, hash, gap_bytes, bytes };
        // A dictionary of less than a word has nothing in its table.
        match dictionary.filter(|index| index.bytes.len() >= 8) {
            Some(index) => bitio::cpu::with_best_instructions(
                #[inline(always)]
                || scan.run(Some(index), start, room),
            ),
            None => bitio::dispatch! {
                Avx2(cpu) => crate::simd::greedy::run(cpu, scan, start, room),
                _ => scan.run(None, start, room),
            },
        }
    }
}

/// A table, at work on one block.
pub(crate) struct Scan<'a> {
    pub slots: &'a mut [u16],
    pub hash: Hash,
    pub gap_bytes: usize,
    pub bytes: &'a [u8],
}

impl Scan<'_> {
    #[inline(always)]
    fn run(self, dictionary: Option<&Index>, start: usize, room: &mut [u8]) -> usize {
        let Self { slots, hash, gap_bytes, bytes } = self;
        assert!(
            hash.fits(slots.len()) && !slots.is_empty() && bytes.len() > MATCH_START_MARGIN_BYTES
        );
        let last_start = bytes.len() - MATCH_START_MARGIN_BYTES;
        let matchable = &bytes[..bytes.len() - LAST_LITERAL_BYTES];
        let preset =
            dictionary.map(|Index { bytes, table, .. }| (&bytes[..], &table.slots[..], table.hash));
        let (mut writer, mut next) = (Writer::new(bytes, start, room), start);
        'sequences: while next <= last_start {
            let anchor = next;
            // The match is at `source` in `past`, which is the block or the dictionary.
            let (position, past, source, distance) = 'search: loop {
                let here = &bytes[next..next + TRIES - 1 + 8];
                for step in 0..TRIES {
                    let (position, word) = (next + step, word_at(here, step));
                    let slot = replace(&mut slots[hash.slot(word, slots.len())], position as u16);
                    let distance = usize::from((position as u16).wrapping_sub(slot));
                    let source = position.wrapping_sub(distance);
                    let is_match =
                        source < position && word_at(bytes, source) as u32 == word as u32;
                    let found = (position, bytes, source, distance);
                    if let Some((preset, slots, hash)) = preset {
                        // One branch for both places, since which has the match cannot be predicted.
                        let source = usize::from(slots[hash.of(word)]);
                        let distance = position + preset.len() - source;
                        let is_preset = (word_at(preset, source) as u32 == word as u32)
                            & (distance <= MAX_DISTANCE);
                        if is_match | is_preset {
                            break 'search select_unpredictable(
                                is_match,
                                found,
                                (position, preset, source, distance),
                            );
                        }
                    } else if is_match {
                        break 'search found;
                    }
                }
                next += TRIES + gap_bytes + ((next - anchor) >> PATIENCE_BITS);
                if next > last_start {
                    break 'sequences;
                }
            };
            if position > last_start {
                break;
            }
            next = position + short_common_prefix(&past[source..], &matchable[position..]);
            // Up to 8 bytes back, with no loop. Nothing waits for this but the writer.
            let back = if source >= 8 && position >= 8 {
                let difference = word_at(past, source - 8) ^ word_at(bytes, position - 8);
                (difference.leading_zeros() as usize / 8).min(position - anchor)
            } else {
                common_suffix(&past[..source], &bytes[..position], position - anchor)
            };
            if next <= last_start {
                for inside in [position + 1, next - 2, next - 1] {
                    slots[hash.slot(word_at(bytes, inside), slots.len())] = inside as u16;
                }
            }
            writer.push(position - back, distance, next - position + back);
        }
        writer.finish()
    }
}
