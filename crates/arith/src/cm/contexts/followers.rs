//! Indirect contexts: the bytes that followed some context, taken as a context themselves.

use super::{hash, reduce};
use crate::Error;
use crate::context_model::refill;
use alloc::vec::Vec;
use bitio::cpu::prefetch;

/// A larger table gains less than its cache misses cost.
const MAX_ENTRIES: usize = 1 << 18;

#[derive(Clone, Default)]
pub(super) struct Followers {
    /// By the hash of a key, the last two bytes that followed it, latest lowest.
    entries: Vec<u16>,
    /// Where those of the two present keys are.
    places: [usize; 2],
}

impl Followers {
    pub(super) fn restart(&mut self, size_bytes: usize) -> Result<(), Error> {
        self.places = [0; 2];
        refill(&mut self.entries, (size_bytes / size_of::<u16>()).min(MAX_ENTRIES), 0)
    }

    /// Notes that `byte` followed the present keys, and sends for the entries of the next.
    #[inline(always)]
    pub(super) fn advance(&mut self, byte: u8, keys: [u64; 2]) {
        for (seed, (place, key)) in (0..).zip(self.places.iter_mut().zip(keys)) {
            self.entries[*place] = self.entries[*place] << 8 | u16::from(byte);
            *place = reduce(hash(seed, key), self.entries.len());
            prefetch(&self.entries, *place);
        }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> [u64; 2] {
        self.places.map(|place| self.entries[place].into())
    }
}
