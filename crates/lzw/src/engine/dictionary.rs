//! The encoder's table: from a string's code and one more byte to the longer string's code.
//!
//! A slot's address comes from a hash of the string's bytes, not of its code, so the lookups along
//! a string do not wait for one another. The last byte is XORed into the address and probes move
//! by multiples of 256, so the address implies that byte. A slot then needs only the two codes,
//! which fit in 32 bits at any width.

use super::overflow::Overflow;
use alloc::vec::Vec;
use bitio::{Error, cpu::cold_path, memory};

/// Sparse, because a second probe is a mispredicted branch. On the Calgary corpus 4 is 7% slower,
/// and 16 no faster.
const SLOTS_PER_ENTRY: usize = 8;
/// The fewest that give each probe a slot of its own: see below.
const MIN_SLOTS: usize = 1 << 12;
/// Past 2 MiB, cache misses cost more than sparseness saves.
const MAX_SLOTS: usize = 1 << 19;
/// An odd multiple of 256, so that probes keep the low byte and do not come round early.
const PROBE_STRIDE: usize = 37 * 256;
/// Bounds the work for a byte, even on input made to collide.
const MAX_PROBES: usize = 12;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The address is the hash's bits from here up, which the multiplication mixes best.
const ADDRESS_SHIFT: u32 = 64 - MAX_SLOTS.ilog2();
// Two probes of one prefix meet only if their last bytes are equal.
const _: () = assert!(PROBE_STRIDE % 512 == 256 && MIN_SLOTS >= 256 * MAX_PROBES);

/// A string that is in the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    code: u32,
    hash: u64,
}

impl Match {
    /// The empty string, as LZ78 numbers it.
    pub(crate) const EMPTY: Self = Self { code: 0, hash: 0x0123_4567 };

    /// The string of one byte, as LZW numbers it.
    #[inline(always)]
    pub(crate) fn literal(byte: u8) -> Self {
        Self::EMPTY.then(byte, byte.into())
    }

    #[inline(always)]
    pub(crate) fn code(self) -> u16 {
        self.code as u16
    }

    #[inline(always)]
    fn then(self, byte: u8, code: u32) -> Self {
        Self { code, hash: (self.hash ^ u64::from(byte)).wrapping_mul(MULTIPLIER) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    /// A power of two of them. Each is 0, or a prefix's code above its extension's code.
    slots: Vec<u32>,
    /// The entries whose probes found no free slot.
    overflow: Overflow,
}

impl Dictionary {
    /// Empties the table, and sizes it for about `entries`. Its size never changes a result.
    pub(crate) fn clear(&mut self, entries: usize) -> Result<(), Error> {
        self.slots.clear();
        self.overflow.clear();
        let slots = (entries * SLOTS_PER_ENTRY).next_power_of_two().clamp(MIN_SLOTS, MAX_SLOTS);
        memory::resize(&mut self.slots, slots, 0)
    }

    /// Fails if there was no memory for an entry. Call it after each run of lookups.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.overflow.check()
    }

    /// The table for a run of lookups. It must have been cleared once.
    #[inline(always)]
    pub(crate) fn open(&mut self) -> Lookup<'_> {
        assert!(!self.slots.is_empty());
        Lookup { slots: &mut self.slots, overflow: &mut self.overflow }
    }
}

/// A borrowed [`Dictionary`], whose address and size can stay in registers.
pub(crate) struct Lookup<'a> {
    slots: &'a mut [u32],
    overflow: &'a mut Overflow,
}

impl Lookup<'_> {
    /// `string` and then `byte`, if the table has that. If not, it gets the code `new`, which is
    /// not 0, unless `new` is `None`.
    #[inline(always)]
    pub(crate) fn extend(&mut self, string: Match, byte: u8, new: Option<u16>) -> Option<Match> {
        let address =
            ((string.hash >> ADDRESS_SHIFT) as usize ^ usize::from(byte)) & (self.slots.len() - 1);
        let slot = &mut self.slots[address];
        let code = *slot ^ string.code << 16;
        if (1..=0xffff).contains(&code) {
            return Some(string.then(byte, code));
        }
        if *slot != 0 {
            cold_path();
            return self
                .probe(address, string.code(), byte, new)
                .map(|code| string.then(byte, code.into()));
        }
        if let Some(new) = new {
            *slot = string.code << 16 | u32::from(new);
        }
        None
    }

    #[inline(always)]
    fn probe(
        &mut self,
        mut address: usize,
        prefix: u16,
        byte: u8,
        new: Option<u16>,
    ) -> Option<u16> {
        for _ in 1..MAX_PROBES {
            address = (address + PROBE_STRIDE) & (self.slots.len() - 1);
            let slot = &mut self.slots[address];
            if *slot == 0 {
                *slot = new.map_or(0, |new| u32::from(prefix) << 16 | u32::from(new));
                return None;
            }
            if *slot >> 16 == u32::from(prefix) {
                return Some(*slot as u16);
            }
        }
        self.overflow.find_or_add(prefix, byte, new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_far_too_small_still_holds_every_entry() {
        let mut dictionary = Dictionary::default();
        dictionary.clear(1).unwrap();
        let mut lookup = dictionary.open();
        let pairs =
            || (256..20_000u16).map(|code| (Match::literal((code >> 8) as u8), code as u8, code));
        for (string, byte, code) in pairs() {
            assert!(lookup.extend(string, byte, Some(code)).is_none());
        }
        for (string, byte, code) in pairs() {
            assert_eq!(lookup.extend(string, byte, None).map(Match::code), Some(code));
        }
        assert!(dictionary.slots.len() < 10_000);
    }
}
