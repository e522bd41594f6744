//! Finds long matches anywhere in a large window, with a table far smaller than it.
//!
//! A gear hash rolls over the text: each byte shifts it left and adds a random number, so it
//! depends on the last 64 bytes. Only positions whose hash starts with six zeros are kept. That
//! choice depends on the content alone, so two copies of a passage keep the same positions.

use alloc::vec::Vec;
use bitio::{Error, lz::common_prefix, memory};
use core::ops::{Range, RangeInclusive};

/// One position in 2 to this power is kept.
const SAMPLE_BITS: u32 = 6;
const MIN_BYTES: usize = 64;
/// 2^64 over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

static GEAR: [u64; 256] = {
    let (mut gear, mut byte, mut state) = ([0; 256], 0, GOLDEN);
    while byte < 256 {
        state = (state ^ state >> 29).wrapping_mul(GOLDEN);
        gear[byte] = state;
        byte += 1;
    }
    gear
};

#[derive(Clone, Default)]
pub(super) struct Long {
    /// The position after a sample, and more of its hash.
    slots: Vec<[u32; 2]>,
    hash: u64,
}

impl Long {
    pub(super) fn start(&mut self, window_bytes: usize) -> Result<(), Error> {
        self.hash = 0;
        self.slots.clear();
        memory::resize(&mut self.slots, window_bytes >> SAMPLE_BITS, [0; 2])
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.slots
            .iter_mut()
            .for_each(|[position, _]| *position = position.wrapping_sub(bytes as u32));
    }

    /// Rolls on from `position` to the next match that starts at `anchor` or later, and returns it
    /// with its offset. At the end of `bytes` there is none.
    pub(super) fn next(
        &mut self,
        bytes: &[u8],
        position: &mut usize,
        anchor: usize,
        offsets: &RangeInclusive<usize>,
    ) -> Option<(Range<usize>, usize)> {
        loop {
            let mut hash = self.hash;
            let count = bytes[*position..].iter().position(|&byte| {
                hash = (hash << 1).wrapping_add(GEAR[usize::from(byte)]);
                hash >> (64 - SAMPLE_BITS) == 0
            });
            self.hash = hash;
            *position += count? + 1;
            let (here, mixed) = (*position, hash.wrapping_mul(GOLDEN));
            let index = (mixed >> (64 - self.slots.len().ilog2())) as usize;
            let check = (hash >> 24) as u32;
            let [old, old_check] = core::mem::replace(&mut self.slots[index], [here as u32, check]);
            let offset = (here as u32).wrapping_sub(old) as usize;
            if here <= anchor || old_check != check || !offsets.contains(&offset) || offset > here {
                continue;
            }
            let pairs = bytes[..here - offset].iter().rev().zip(bytes[anchor..here].iter().rev());
            let start = here - pairs.take_while(|(a, b)| a == b).count();
            let end = here + common_prefix(&bytes[here - offset..], &bytes[here..]);
            if end - start >= MIN_BYTES {
                return Some((start..end, offset));
            }
        }
    }
}
