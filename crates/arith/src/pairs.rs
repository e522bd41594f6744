//! Codes bytes as one symbol each, under probabilities that hold still. Pairs of bytes are dealt
//! to the coders in turn, and a coder shifts after each pair.

use crate::interleaved::{CODERS, StreamDecoder, StreamEncoder};
use crate::range::Span;

pub(crate) const ROUND_BYTES: usize = 2 * CODERS;

/// Spans are of `0..2^BITS`.
#[inline(always)]
pub(crate) fn encode<const BITS: u32>(
    mut coders: [StreamEncoder; CODERS],
    mut span_of: impl FnMut(u8) -> Span,
    raw: &[u8],
    scratch: &mut [u8],
) -> [StreamEncoder; CODERS] {
    let (rounds, rest) = raw.as_chunks::<ROUND_BYTES>();
    for round in rounds {
        for (coder, &[first, second]) in coders.iter_mut().zip(round.as_chunks().0) {
            coder.narrow(span_of(first), BITS, scratch);
            coder.narrow(span_of(second), BITS, scratch);
            coder.shift(scratch);
        }
    }
    // A copy, so that the loop above can keep its coders in registers.
    let mut last = coders;
    for (coder, pair) in last.iter_mut().zip(rest.chunks(2)) {
        pair.iter().for_each(|&byte| coder.narrow(span_of(byte), BITS, scratch));
        coder.shift(scratch);
    }
    last
}

/// Finds bytes by their points, for [`decode`].
pub(crate) trait Owners {
    /// Spans are of `0..2^BITS`.
    const BITS: u32;

    /// The byte that owns `point`, and its span. For a point past the total, any byte that has one.
    fn owner(&mut self, point: u32) -> (u8, Span);
}

#[inline(always)]
fn next<O: Owners>(owners: &mut O, coder: &mut StreamDecoder) -> u8 {
    let (byte, span) = owners.owner(coder.point(O::BITS));
    coder.narrow(span, O::BITS);
    byte
}

#[inline(always)]
fn next_and_shift(owners: &mut impl Owners, coder: &mut StreamDecoder, streams: &[u8]) -> u8 {
    let byte = next(owners, coder);
    coder.shift(streams);
    byte
}

#[inline(always)]
pub(crate) fn decode(
    mut coders: [StreamDecoder; CODERS],
    owners: &mut impl Owners,
    streams: &[u8],
    raw: &mut [u8],
) -> [StreamDecoder; CODERS] {
    let (rounds, rest) = raw.as_chunks_mut::<ROUND_BYTES>();
    for round in rounds {
        // Written out, since a loop this large is not always unrolled.
        let [a, b, c, d] = &mut coders;
        [round[0], round[2]] = [next(owners, a), next(owners, b)];
        [round[4], round[6]] = [next(owners, c), next(owners, d)];
        round[1] = next_and_shift(owners, a, streams);
        round[3] = next_and_shift(owners, b, streams);
        round[5] = next_and_shift(owners, c, streams);
        round[7] = next_and_shift(owners, d, streams);
    }
    let mut last = coders;
    for (coder, pair) in last.iter_mut().zip(rest.chunks_mut(2)) {
        for byte in pair {
            *byte = next(owners, coder);
        }
        coder.shift(streams);
    }
    last
}
