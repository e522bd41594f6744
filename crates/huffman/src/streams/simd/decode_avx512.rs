//! The [canonical](super::canonical) decoder in AVX-512.

use super::canonical::{Canonical, STEPS, Sink, starts};
use crate::lengths::{BLOCK_BYTES, Code, MAX_BITS};
use crate::simd::avx512::{
    ByteTable, from_words, load, load_quarter, select_bits, store, to_words,
};
use crate::simd::prefetch;
use crate::streams::{Layout, decode::Bounds};
use alloc::vec::Vec;
use bitio::{Error, cpu::Avx512, memory};
use core::arch::x86_64::*;
use core::hint::black_box;

/// The next round's bits are loaded this many steps before a round ends, which hides the wait.
/// Those steps and a round take at most 121 of the 128 bits, and up to 7 are read already.
const LEAD_STEPS: usize = 3;
const _: () = assert!(7 + (STEPS + LEAD_STEPS) * MAX_BITS <= 128);

/// The next 128 bits of each stream, 16 in each vector.
type Buffers = [__m512i; 8];

/// A block's words, then any bytes. Sixteen can be read at any 16-bit offset with no check.
type Padded = [u8; BLOCK_BYTES + 16];

/// Decodes a large block, and returns whether each stream ended at its bound.
pub(in crate::streams) fn read(
    _: Avx512,
    code: &Code,
    layout: Layout,
    bounds: &Bounds,
    words: &[u8],
    scratch: &mut Vec<u8>,
    raw: &mut [u8],
) -> Result<bool, Error> {
    // The copy also brings the words into the cache faster than the streams would.
    let padded = memory::scratch(scratch, size_of::<Padded>())?;
    padded[..words.len()].copy_from_slice(words);
    // SAFETY: the token proves these features.
    Ok(unsafe {
        read_rounds(code, layout.stream_bytes, bounds, &padded.as_chunks().0[0], words, raw)
    })
}

/// `payload` is where `words` were copied from.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
fn read_rounds(
    code: &Code,
    stream_bytes: usize,
    bounds: &Bounds,
    words: &Padded,
    payload: &[u8],
    raw: &mut [u8],
) -> bool {
    let (tables, (start_bytes, odd_bits)) = (Tables::of(code), starts(bounds));
    let (start_bytes, mut read_bits) = (from_words(start_bytes), from_words(odd_bits));
    let raw_end = raw.as_ptr_range().end;
    let mut sink = Sink::new(raw, stream_bytes);
    let mut buffers = refill(words, start_bytes, read_bits);
    for round in 0..sink.rounds() {
        // The next block is likely to follow this one, in the input and in the output.
        (0..2).for_each(|line| prefetch(payload.as_ptr_range().end, 64 * (2 * round + line)));
        (0..4).for_each(|line| prefetch(raw_end, 64 * (4 * round + line)));
        let mut ranks = [_mm512_setzero_si512(); STEPS];
        // Each step is written out, so that the buffers stay in registers.
        macro_rules! steps {
            ($($step:literal)+) => {[$({
                let bits;
                (ranks[$step], bits) = tables.rank(buffers[0]);
                consume(&mut buffers, bits, STEPS - 1 - $step);
                let length = _mm512_and_si512(bits, _mm512_set1_epi16(15));
                read_bits = _mm512_add_epi16(read_bits, length);
                bits
            }),+]};
        }
        steps!(0 1 2 3 4);
        let next = refill(words, start_bytes, read_bits);
        let lead: [_; LEAD_STEPS] = steps!(5 6 7);
        buffers = next;
        consume(&mut buffers, lead[0], STEPS + 2);
        consume(&mut buffers, lead[1], STEPS + 1);
        consume(&mut buffers, lead[2], STEPS);

        let mut decoded = [[0; 64]; 4];
        for (bytes, vector) in decoded.iter_mut().zip(tables.values(ranks)) {
            store(bytes, vector);
        }
        // Through memory, which is quicker than the shuffles that the compiler would choose.
        let decoded = black_box(&decoded);
        let unit =
            |stream: usize| decoded[stream % 8 / 2].as_chunks().0[stream / 8 * 2 + stream % 2];
        sink.put(round, unit, || to_words(read_bits));
    }
    sink.ends_well(code, bounds, to_words(read_bits))
}

/// Loads 16 bytes from where each stream has got to, and transposes them.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2")]
fn refill(words: &Padded, start_bytes: __m512i, read_bits: __m512i) -> Buffers {
    // Through memory, as above.
    let offsets = to_words(_mm512_add_epi16(start_bytes, _mm512_srli_epi16::<3>(read_bits)));
    let offsets = black_box(&offsets);
    let stream =
        |stream: usize| load_quarter(&words[usize::from(offsets[stream])..].as_chunks().0[0]);
    let mut rows = [_mm512_setzero_si512(); 8];
    for (first, row) in rows.iter_mut().enumerate() {
        *row = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(stream(first)), stream(first + 8));
        *row = _mm512_inserti32x4::<2>(*row, stream(first + 16));
        *row = _mm512_inserti32x4::<3>(*row, stream(first + 24));
    }
    let [ab, cd, ef, gh] = [0, 2, 4, 6];
    let low = |pair: usize| _mm512_unpacklo_epi16(rows[pair], rows[pair + 1]);
    let high = |pair: usize| _mm512_unpackhi_epi16(rows[pair], rows[pair + 1]);
    let quads = [
        (_mm512_unpacklo_epi32(low(ab), low(cd)), _mm512_unpacklo_epi32(low(ef), low(gh))),
        (_mm512_unpackhi_epi32(low(ab), low(cd)), _mm512_unpackhi_epi32(low(ef), low(gh))),
        (_mm512_unpacklo_epi32(high(ab), high(cd)), _mm512_unpacklo_epi32(high(ef), high(gh))),
        (_mm512_unpackhi_epi32(high(ab), high(cd)), _mm512_unpackhi_epi32(high(ef), high(gh))),
    ];
    let mut buffers: Buffers = [_mm512_setzero_si512(); _];
    let big_endian = |words| _mm512_shldi_epi16::<8>(words, words);
    for (pair, (left, right)) in buffers.as_chunks_mut().0.iter_mut().zip(quads) {
        *pair = [
            big_endian(_mm512_unpacklo_epi64(left, right)),
            big_endian(_mm512_unpackhi_epi64(left, right)),
        ];
    }
    consume(&mut buffers, _mm512_and_si512(read_bits, _mm512_set1_epi16(7)), STEPS + LEAD_STEPS);
    buffers
}

/// Shifts out each stream's `bits`, in as many buffers as `steps` more words can reach.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn consume(buffers: &mut Buffers, bits: __m512i, steps: usize) {
    for index in 0..buffers.len() {
        if 16 * index < steps * MAX_BITS {
            let next = buffers[(index + 1).min(buffers.len() - 1)];
            buffers[index] = _mm512_shldv_epi16(buffers[index], next, bits);
        }
    }
}

/// A code, in registers.
struct Tables {
    /// For each 7 bits, the length of the word that they start, or 8 if that is less.
    short_lengths: [__m512i; 2],
    /// The highest 16 bits that start a word of at most 8, 9 and 10 bits.
    limits: [__m512i; 3],
    /// For each length, what turns a word into its place in canonical order.
    rank_offsets: __m512i,
    /// The byte values in that order.
    values: ByteTable,
}

impl Tables {
    #[target_feature(enable = "avx512bw")]
    fn of(code: &Code) -> Self {
        let canonical = Canonical::of(code);
        let short_lengths = canonical.short_lengths::<128>();
        let short_lengths = short_lengths.as_chunks().0;
        Self {
            short_lengths: [load(&short_lengths[0]), load(&short_lengths[1])],
            // Some word has at most 8 bits, so none of these ends is 0.
            limits: [8, 9, 10].map(|bits| _mm512_set1_epi16((canonical.ends[bits] - 1) as i16)),
            rank_offsets: _mm512_broadcast_i32x4(load_quarter(&canonical.rank_offsets)),
            values: ByteTable::new(&canonical.values),
        }
    }

    /// The length of the word that each lane of `next` starts with, in its low byte.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn lengths(&self, next: __m512i) -> __m512i {
        let [low, high] = self.short_lengths;
        let short = _mm512_permutex2var_epi8(low, _mm512_srli_epi16::<9>(next), high);
        let over = |bits: usize| _mm512_cmpgt_epu16_mask(next, self.limits[bits - 8]);
        let of = |bits| _mm512_set1_epi16(bits);
        let long = _mm512_mask_blend_epi16(over(10), of(10), of(11));
        _mm512_mask_blend_epi16(over(9), _mm512_mask_blend_epi16(over(8), short, of(9)), long)
    }

    /// The place in canonical order of the word that each lane of `next` starts with, and its
    /// length. Only their low bytes count.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    fn rank(&self, next: __m512i) -> (__m512i, __m512i) {
        let bits = self.lengths(next);
        let word = _mm512_shldv_epi16(_mm512_setzero_si512(), next, bits);
        (_mm512_add_epi8(word, _mm512_shuffle_epi8(self.rank_offsets, bits)), bits)
    }

    /// A round's bytes. Stream `n`'s are unit `n / 8 * 2 + n % 2` of vector `n % 8 / 2`.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn values(&self, ranks: [__m512i; STEPS]) -> [__m512i; 4] {
        let pair = |step: usize| {
            let (low_byte, second) =
                (_mm512_set1_epi16(0xff), _mm512_slli_epi16::<8>(ranks[step + 1]));
            self.values.look_up(select_bits(low_byte, ranks[step], second))
        };
        let (a, b, c, d) = (pair(0), pair(2), pair(4), pair(6));
        let low = (_mm512_unpacklo_epi16(a, b), _mm512_unpacklo_epi16(c, d));
        let high = (_mm512_unpackhi_epi16(a, b), _mm512_unpackhi_epi16(c, d));
        [
            _mm512_unpacklo_epi32(low.0, low.1),
            _mm512_unpackhi_epi32(low.0, low.1),
            _mm512_unpacklo_epi32(high.0, high.1),
            _mm512_unpackhi_epi32(high.0, high.1),
        ]
    }
}
