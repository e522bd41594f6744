//! Matches too short for a match finder's key, which pay only when they are the nearest.

use alloc::vec::Vec;
use bitio::{Error, memory};

/// The latest position of each hash of `KEY_BYTES`, modulo 2^16. An entry is never trusted, so the
/// table needs no sliding, and an old one is only a poor guess.
#[derive(Clone, Default)]
pub(super) struct Nearest<const KEY_BYTES: usize> {
    slots: Vec<u16>,
    shift: u32,
}

/// A buffer must slide by a multiple of this.
pub(super) const PERIOD_BYTES: usize = 1 << u16::BITS;

impl<const KEY_BYTES: usize> Nearest<KEY_BYTES> {
    pub(super) fn start(&mut self, hash_bits: u32) -> Result<(), Error> {
        self.slots.clear();
        self.shift = u32::BITS - hash_bits;
        memory::resize(&mut self.slots, 1 << hash_bits, 0)
    }

    /// Notes that `word` starts at `position`. Returns how many bytes back its key may have been:
    /// at most `position`, and 0 if nowhere.
    #[inline(always)]
    pub(super) fn swap(&mut self, word: u64, position: usize) -> usize {
        let key = (word as u32) << (32 - 8 * KEY_BYTES);
        let slot = &mut self.slots[(key.wrapping_mul(0x9e37_79b1) >> self.shift) as usize];
        (position as u16).wrapping_sub(core::mem::replace(slot, position as u16)).into()
    }
}

/// The eight bytes at `position`, with zeros for any past the end.
#[inline(always)]
pub(super) fn word_at(bytes: &[u8], position: usize) -> u64 {
    #[cold]
    fn near_end(bytes: &[u8], position: usize) -> u64 {
        let rest = bytes.get(position..).unwrap_or_default();
        rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match bytes.get(position..position.wrapping_add(8)) {
        Some(word) => u64::from_le_bytes(word.try_into().expect("there are eight")),
        None => near_end(bytes, position),
    }
}
