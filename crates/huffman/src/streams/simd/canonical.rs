//! The parts of the vector decoder that have no vectors. It decodes all the streams of a large
//! block at once, one in each 16-bit lane, and `multi::read` is its safe twin.
//!
//! No table of 2^11 entries fits in registers, but canonical words need none. They ascend with
//! their lengths, so comparisons find a word's length. Those of one length are consecutive numbers,
//! so an addition then gives its *rank* in canonical order, and a table of 256 bytes its value.

use crate::lengths::{Code, MAX_BITS};
use crate::streams::decode::Bounds;
use crate::streams::{MAX_STREAMS, STREAM_UNIT_BYTES, in_order};

/// The words that a round takes from each stream.
pub(super) const STEPS: usize = STREAM_UNIT_BYTES;
/// A lane for each stream, and two that decode the block's start again for nothing.
pub(super) const LANES: usize = 32;
const LAST: usize = MAX_STREAMS - 1;
const _: () = assert!(MAX_STREAMS <= LANES);

/// A code, in the numbers that decode it.
pub(super) struct Canonical {
    /// For each length, the least 16 bits that start a longer word, or 2^16.
    pub(super) ends: [u32; MAX_BITS + 1],
    /// For each length, what turns the low byte of a word into its rank.
    pub(super) rank_offsets: [u8; 16],
    /// By rank.
    pub(super) values: [u8; 256],
}

impl Canonical {
    #[inline]
    pub(super) fn of(code: &Code) -> Self {
        let mut canonical = Self { ends: [0; _], rank_offsets: [0; _], values: [0; _] };
        let (mut rank, mut word) = (0, 0);
        for bits in 1..=MAX_BITS {
            let these = code.with_length(bits);
            canonical.values[rank..][..these.len()].copy_from_slice(these);
            canonical.rank_offsets[bits] = rank.wrapping_sub(word) as u8;
            canonical.ends[bits] = ((word + these.len()) << (16 - bits)) as u32;
            (rank, word) = (rank + these.len(), 2 * (word + these.len()));
        }
        canonical
    }

    /// For each string of `N.ilog2()` bits, the length of the word that it starts, or one more than
    /// its own if that is less.
    #[inline]
    pub(super) fn short_lengths<const N: usize>(&self) -> [u8; N] {
        let index_bits = N.ilog2() as usize;
        let mut lengths = [index_bits as u8 + 1; N];
        for bits in (1..=index_bits).rev() {
            lengths[..self.ends[bits] as usize >> (16 - index_bits)].fill(bits as u8);
        }
        lengths
    }
}

/// The byte that each stream starts in, and the bits before it there.
#[inline]
pub(super) fn starts(bounds: &Bounds) -> ([u16; LANES], [u16; LANES]) {
    let (mut start_bytes, mut odd_bits) = ([0; LANES], [0; LANES]);
    for (stream, start) in bounds[..MAX_STREAMS].iter().enumerate() {
        (start_bytes[stream], odd_bits[stream]) = ((start / 8) as u16, (start % 8) as u16);
    }
    (start_bytes, odd_bits)
}

/// A block's bytes, as the rounds fill them.
pub(super) struct Sink<'a> {
    /// `LAST` streams of `rounds` units.
    full_streams: &'a mut [[u8; STEPS]],
    last_stream: &'a mut [[u8; STEPS]],
    /// What is left of the last stream.
    tail: &'a mut [u8],
    rounds: usize,
    /// What the last stream has read for its whole units.
    last_bits: u16,
}

impl<'a> Sink<'a> {
    #[inline(always)]
    pub(super) fn new(raw: &'a mut [u8], stream_bytes: usize) -> Self {
        let ((units, tail), rounds) = (raw.as_chunks_mut(), stream_bytes / STEPS);
        let (full_streams, last_stream) = units.split_at_mut(LAST * rounds);
        Self { full_streams, last_stream, tail, rounds, last_bits: 0 }
    }

    #[inline(always)]
    pub(super) fn rounds(&self) -> usize {
        self.rounds
    }

    /// Writes each stream's `unit`. The streams have now read `read_bits`.
    #[inline(always)]
    pub(super) fn put(
        &mut self,
        round: usize,
        unit: impl Fn(usize) -> [u8; STEPS],
        read_bits: impl Fn() -> [u16; LANES],
    ) {
        assert!(round < self.rounds);
        let (start, rounds) = (self.full_streams.as_mut_ptr(), self.rounds);
        // Written out, as the compiler would not unroll so many.
        macro_rules! put {
            ($($stream:literal)+) => {
                const { assert!([$($stream),+].len() == LAST $(&& $stream < LAST)+) };
                $(let bytes = unit($stream);
                // SAFETY: `full_streams` has `LAST * rounds` units. The stream is below `LAST` and
                // `round` below `rounds`, so this is one of them.
                unsafe { start.add($stream * rounds + round).write(bytes) };
                // Or the compiler would join these stores into scatters, which are slower.
                in_order();)+
            };
        }
        put!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28);
        if round < self.last_stream.len() {
            self.last_stream[round] = unit(LAST);
            if round + 1 == self.last_stream.len() {
                self.last_bits = read_bits()[LAST];
            }
        } else if round == self.last_stream.len() {
            self.tail.copy_from_slice(&unit(LAST)[..self.tail.len()]);
        }
    }

    /// Whether each stream ends at its bound, having read `read_bits` from the start of its first
    /// byte.
    #[inline]
    pub(super) fn ends_well(self, code: &Code, bounds: &Bounds, read_bits: [u16; LANES]) -> bool {
        let end = |stream: usize, bits| bounds[stream] / 8 * 8 + usize::from(bits);
        let last_end = end(LAST, self.last_bits) + code.cost_bits(self.tail);
        (0..LAST).all(|stream| end(stream, read_bits[stream]) == bounds[stream + 1])
            && last_end.next_multiple_of(8) == bounds[MAX_STREAMS]
    }
}
