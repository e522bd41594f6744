//! Writes code words with AVX-512, 32 at a time. `Words::append` is its safe twin.

use crate::simd::avx512::{ByteTable, load, store, to_words};
use crate::streams::{Words, encode::Step};
use bitio::cpu::Avx512;
use core::arch::x86_64::*;

/// The 16 bits of each value's word and length: their low bytes, then their high bytes.
pub(crate) struct Avx512Words([[u8; 256]; 2]);

impl Avx512Words {
    pub(crate) fn new(cpu: Avx512, words: &Words) -> Self {
        cpu.run(
            #[inline(always)]
            || {
                let [mut low, mut high] = [[0; 256]; 2];
                for ((low, high), entry) in low.iter_mut().zip(&mut high).zip(&words.entries) {
                    (*low, *high) = ((entry >> 48 | entry) as u8, (entry >> 56) as u8);
                }
                Self([low, high])
            },
        )
    }

    /// As `Words::append`, while there is room for whole vectors. It returns the steps left too.
    pub(crate) fn append<'a>(
        &self,
        raw: &'a [Step],
        room: &mut [u8],
        start_bits: usize,
    ) -> Option<(&'a [Step], usize)> {
        // SAFETY: `self` was made with the token, which proves these features.
        unsafe { append(self, raw, room, start_bits) }
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn append<'a>(
    words: &Avx512Words,
    mut raw: &'a [Step],
    room: &mut [u8],
    start_bits: usize,
) -> Option<(&'a [Step], usize)> {
    let (low, high) = (ByteTable::new(&words.0[0]), ByteTable::new(&words.0[1]));
    let (mut size_bytes, odd_bits) = (start_bits / 8, start_bits % 8);
    let odd = room.get(size_bytes).map_or(0, |&byte| i64::from(byte) >> (8 - odd_bits));
    let (odd, ends) = (_mm512_set1_epi64(odd), _mm512_set1_epi64(odd_bits as i64));
    let mut stream = Stream { fields: odd, tails: odd, ends };
    while let Some((step, rest)) = raw.split_first()
        && let Some(room) = room.get_mut(size_bytes..).and_then(<[u8]>::first_chunk_mut::<128>)
    {
        // Unpacking takes halves of each 16 bytes, and this order makes up for that.
        let bytes = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), load(step));
        let (low, high) = (low.look_up(bytes), high.look_up(bytes));
        let mut step_bytes = 0;
        for words in [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)] {
            let (packed, count) = stream.push(join(words));
            store(&mut room[step_bytes..].as_chunks_mut().0[0], packed);
            step_bytes += count;
        }
        (raw, size_bytes) = (rest, size_bytes + step_bytes);
    }
    let last = |vector| to_words(vector)[28];
    let odd_bits = last(stream.ends) % 8;
    if odd_bits > 0 {
        *room.get_mut(size_bytes)? = (last(stream.tails) << (8 - odd_bits)) as u8;
    }
    Some((raw, size_bytes * 8 + usize::from(odd_bits)))
}

/// Joins each four words, given as in [`Avx512Words`]. Returns the fields and their widths.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2")]
fn join(words: __m512i) -> (__m512i, __m512i) {
    let zero = _mm512_setzero_si512();
    let lengths = _mm512_and_si512(words, _mm512_set1_epi16(15));
    let firsts = _mm512_shldv_epi16(zero, words, _mm512_and_si512(words, _mm512_set1_epi32(15)));
    let pairs = _mm512_shldv_epi32(firsts, words, _mm512_srli_epi32::<16>(lengths));
    let second_bits = _mm512_sad_epu8(_mm512_srli_epi64::<32>(lengths), zero);
    let first =
        _mm512_sllv_epi64(_mm512_and_si512(pairs, _mm512_set1_epi64(0xffff_ffff)), second_bits);
    (_mm512_or_si512(first, _mm512_srli_epi64::<32>(pairs)), _mm512_sad_epu8(lengths, zero))
}

/// The last eight fields written. The next ones need only the last of each vector.
struct Stream {
    fields: __m512i,
    /// Each field with the one before it: the 8 bits at least that the stream then ended in.
    tails: __m512i,
    /// Where each field ends, in bits.
    ends: __m512i,
}

impl Stream {
    /// Returns the bytes that these fields complete, and how many they are.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
    fn push(&mut self, (fields, widths): (__m512i, __m512i)) -> (__m512i, usize) {
        let (zero, seven) = (_mm512_setzero_si512(), _mm512_set1_epi64(7));
        let mut ends = _mm512_add_epi64(widths, _mm512_alignr_epi64::<7>(widths, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<6>(ends, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<4>(ends, zero));
        ends = _mm512_add_epi64(ends, _mm512_permutexvar_epi64(seven, self.ends));
        let after = |before| _mm512_or_si512(_mm512_sllv_epi64(before, widths), fields);
        let tails = after(_mm512_alignr_epi64::<7>(fields, self.fields));
        let buffers = after(_mm512_alignr_epi64::<7>(tails, self.tails));
        *self = Self { fields, tails, ends };

        // Each field, after the odd bits before it, is now what a scalar writer would spill.
        let odd_bits = _mm512_and_si512(_mm512_sub_epi64(ends, widths), seven);
        let counts = _mm512_add_epi64(odd_bits, widths);
        let reversed =
            _mm512_broadcast_i32x4(_mm_set_epi64x(0x0809_0a0b_0c0d_0e0f, 0x0001_0203_0405_0607));
        let bytes = _mm512_shuffle_epi8(_mm512_rorv_epi64(buffers, counts), reversed);
        let counts = _mm512_shuffle_epi8(counts, _mm512_and_si512(reversed, _mm512_set1_epi8(8)));
        let whole = _mm512_cmpge_epu8_mask(counts, _mm512_set1_epi64(0x4038_3028_2018_1008));
        (_mm512_mask_compress_epi8(bytes, whole, bytes), whole.count_ones() as usize)
    }
}
