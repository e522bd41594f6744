//! The tables and hints that several kernels use.

use crate::rans::{Frequencies, WORD_BYTES};

/// How many states the shuffles serve.
pub(super) const WIDTH: usize = 8;
/// Makes a shuffle write a zero.
const NOTHING: u8 = 0x80;

/// For each mask of lanes, shuffles between those lanes and words that lie side by side.
#[repr(align(64))]
pub(super) struct Shuffles {
    /// From the first words to the low halves of the lanes.
    pub(super) spread: [[u8; 32]; 256],
    /// From 16-bit lanes to the last words.
    pub(super) gather: [[u8; 16]; 256],
}

pub(super) static SHUFFLES: Shuffles = {
    let mut all = Shuffles { spread: [[NOTHING; 32]; 256], gather: [[NOTHING; 16]; 256] };
    let mut index = 0;
    while index < 256 * WIDTH * WORD_BYTES {
        let (mask, lane, half) = (index / 16, index / 2 % WIDTH, index % 2);
        if mask >> lane & 1 == 1 {
            let word = (mask % (1 << lane)).count_ones() as usize;
            let unused = WIDTH - mask.count_ones() as usize;
            all.spread[mask][4 * lane + half] = (2 * word + half) as u8;
            all.gather[mask][2 * (unused + word) + half] = (2 * lane + half) as u8;
        }
        index += 1;
    }
    all
};

/// For each byte, 16 bits of size above 16 of start.
#[inline]
pub(super) fn spans(table: &Frequencies) -> [u32; 256] {
    let mut spans = [0; 256];
    for entry in table.entries() {
        spans[usize::from(entry.byte)] = u32::from(entry.size) << 16 | u32::from(entry.start);
    }
    spans
}

/// Each round waits for its words, so they must be in the nearest cache by then.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn prefetch_past(words: &[u8]) {
    bitio::cpu::prefetch(words, 1024);
}
