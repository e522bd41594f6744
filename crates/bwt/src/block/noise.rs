//! Finds the parts of a block that sorting cannot shrink, far faster than sorting would.
//!
//! A block is judged in granules. One is noise if its pairs of bytes are about as varied as random
//! ones, and next to none of it occurs anywhere else in the block. Only the encoder runs this, so
//! it is no part of the format.

use alloc::vec::Vec;
use bitio::{Error, memory};
use core::ops::Range;

pub(super) const GRANULE_BYTES: usize = 16 << 10;
/// Less than this tells too little, and is quick to sort.
const MIN_JUDGED_BYTES: usize = 1 << 10;
const PAIRS: usize = 1 << 16;
/// Repeats are sought at this byte, which both copies have in the same places.
const ANCHOR: u8 = 0xa7;
const KEY_BYTES: usize = 8;
/// Noise has an anchor in 256 bytes, so this leaves the table at most half full.
const BYTES_PER_SLOT: usize = 128;
/// Of a granule's 64 or so anchors, this many in repeats are worth a sort.
const MIN_REPEATS: u8 = 2;
// An anchor's place is kept in 32 bits, and `pairs * pairs` below must fit a 32-bit `usize`.
const _: () = assert!(super::Options::MAX_BLOCK_BYTES < u32::MAX as usize);
const _: () = assert!((2 * GRANULE_BYTES as u64).pow(2) <= u32::MAX as u64);

/// Judges blocks, and keeps its memory between them.
#[derive(Clone, Default)]
pub(super) struct Finder {
    /// For each granule, how many of its anchors are in repeats. `u8::MAX` if its pairs are skewed.
    evidence: Vec<u8>,
    /// By the hash of what follows an anchor, one more than where that was last seen.
    anchors: Vec<u32>,
    spans: Vec<Range<usize>>,
}

impl Finder {
    /// The spans of noise in `raw`, in order. No two touch.
    pub(super) fn spans(&mut self, raw: &[u8]) -> Result<&[Range<usize>], Error> {
        self.spans.clear();
        // The last granule takes the remainder too, so that none is short.
        let count = (raw.len() / GRANULE_BYTES).max(1);
        let granule = |index: usize| {
            index * GRANULE_BYTES..if index + 1 < count {
                (index + 1) * GRANULE_BYTES
            } else {
                raw.len()
            }
        };
        let evidence = memory::scratch(&mut self.evidence, count)?;
        for (index, evidence) in evidence.iter_mut().enumerate() {
            *evidence = if has_random_pairs(&raw[granule(index)]) { 0 } else { u8::MAX };
        }
        if evidence.contains(&0) {
            let anchors = memory::scratch(&mut self.anchors, raw.len() / BYTES_PER_SLOT)?;
            count_repeats(raw, anchors, evidence);
        }
        for noise in (0..count).filter(|&index| evidence[index] < MIN_REPEATS).map(granule) {
            match self.spans.last_mut() {
                Some(span) if span.end == noise.start => span.end = noise.end,
                _ => {
                    memory::reserve(&mut self.spans, 1)?;
                    self.spans.push(noise);
                }
            }
        }
        Ok(&self.spans)
    }
}

fn has_random_pairs(granule: &[u8]) -> bool {
    if granule.len() < MIN_JUDGED_BYTES {
        return false;
    }
    let mut seen = [0u64; PAIRS / 64];
    let mut looks_random = |pairs_before: usize, bytes: &[u8]| {
        for pair in bytes.windows(2) {
            let pair = usize::from(u16::from_le_bytes([pair[0], pair[1]]));
            seen[pair % (PAIRS / 64)] |= 1 << (pair / (PAIRS / 64));
        }
        let pairs = pairs_before + bytes.len() - 1;
        let repeated = pairs - seen.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        // Chance repeats n^2 / 2m - n^3 / 6m^2 of n pairs among m. Allow four standard
        // deviations, and a third more, which the back end could not turn into a gain. Too few
        // repeats are a pattern too: a counter, say.
        let first_term = pairs * pairs / (2 * PAIRS);
        let expected = first_term - first_term * pairs / (3 * PAIRS);
        let margin = 4 * expected.isqrt();
        (expected.saturating_sub(margin)..=expected + expected / 3 + margin).contains(&repeated)
    };
    // Most data gives itself away at once.
    looks_random(0, &granule[..MIN_JUDGED_BYTES])
        && looks_random(MIN_JUDGED_BYTES - 1, &granule[MIN_JUDGED_BYTES - 1..])
}

/// Adds to the evidence of both granules for each anchor that is followed as an earlier one was.
fn count_repeats(raw: &[u8], anchors: &mut [u32], evidence: &mut [u8]) {
    anchors.fill(0);
    let key = |start: usize| raw[start..].first_chunk::<KEY_BYTES>().copied();
    for (index, group) in raw.as_chunks::<32>().0.iter().enumerate() {
        if !group.iter().fold(false, |any, &byte| any | (byte == ANCHOR)) {
            continue;
        }
        for (start, _) in (32 * index..).zip(group).filter(|&(_, &byte)| byte == ANCHOR) {
            let Some(bytes) = key(start) else { return };
            let hash = u64::from_le_bytes(bytes).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
            let slot = &mut anchors[((hash * anchors.len() as u64) >> 32) as usize];
            let earlier = (core::mem::replace(slot, start as u32 + 1) as usize).checked_sub(1);
            if let Some(earlier) = earlier.filter(|&earlier| key(earlier) == Some(bytes)) {
                for place in [earlier, start] {
                    let count = &mut evidence[(place / GRANULE_BYTES).min(evidence.len() - 1)];
                    *count = count.saturating_add(1);
                }
            }
        }
    }
}
