//! The [inverted](super::inverted) encoder in AVX2.

use super::inverted::{Fields, Inverted, append_fields};
use crate::simd::avx2::{ByteTable, load, to_dwords, to_qwords};
use crate::streams::encode::Step;
use crate::streams::words::{FIELD_BITS, Words};
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

/// An [`Inverted`], with a table of words for each half of the byte values.
pub(crate) struct Avx2Words {
    words: [ByteTable<8>; 2],
    lengths: ByteTable<8>,
    has_upper_half: bool,
}

impl Avx2Words {
    pub(crate) fn new(cpu: Avx2, words: &Words) -> Self {
        cpu.run(
            #[inline(always)]
            || {
                let Inverted { words, lengths, has_upper_half } = Inverted::of(words);
                let words = [ByteTable::new(&words), ByteTable::new(&words[128..])];
                Self { words, lengths: ByteTable::new(&lengths), has_upper_half }
            },
        )
    }

    /// As `Words::append`.
    pub(crate) fn append(&self, raw: &[Step], room: &mut [u8], start_bits: usize) -> Option<usize> {
        // SAFETY: `self` was made with the token, which proves these features.
        unsafe {
            match self.has_upper_half {
                true => self.append_as::<true>(raw, room, start_bits),
                false => self.append_as::<false>(raw, room, start_bits),
            }
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    fn append_as<const HAS_UPPER_HALF: bool>(
        &self,
        raw: &[Step],
        room: &mut [u8],
        start_bits: usize,
    ) -> Option<usize> {
        let [lower, upper] = &self.words;
        append_fields(raw, room, start_bits, |bytes| {
            let bytes = load(bytes);
            if !HAS_UPPER_HALF {
                return join(lower.look_up(bytes), self.lengths.look_up(bytes));
            }
            let low = _mm256_and_si256(bytes, _mm256_set1_epi8(127));
            let both = self.lengths.look_up(low);
            let lengths = _mm256_blendv_epi8(both, _mm256_srli_epi16::<4>(both), bytes);
            join(
                _mm256_blendv_epi8(lower.look_up(low), upper.look_up(low), bytes),
                _mm256_and_si256(lengths, _mm256_set1_epi8(15)),
            )
        })
    }
}

/// Joins each two inverted words, then each four and each eight.
#[inline]
#[target_feature(enable = "avx2")]
fn join(words: __m256i, lengths: __m256i) -> Fields {
    let low_16 = |lanes| _mm256_and_si256(lanes, _mm256_set1_epi32(0xffff));
    let high_16 = |lanes| _mm256_srli_epi32::<16>(lanes);
    let low_32 = |lanes| _mm256_and_si256(lanes, _mm256_set1_epi64x(0xffff_ffff));
    let high_32 = |lanes| _mm256_srli_epi64::<32>(lanes);
    let join_32 = |first, bits, second| _mm256_or_si256(_mm256_sllv_epi32(first, bits), second);
    let join_64 = |first, bits, second| _mm256_or_si256(_mm256_sllv_epi64(first, bits), second);

    let evens = _mm256_and_si256(words, _mm256_set1_epi16(0xff));
    let (odds, odd_bits) = (_mm256_srli_epi16::<8>(words), _mm256_srli_epi16::<8>(lengths));
    let firsts = join_32(low_16(evens), low_16(odd_bits), low_16(odds));
    let seconds = join_32(high_16(evens), high_16(odd_bits), high_16(odds));

    let pair_bits = _mm256_maddubs_epi16(lengths, _mm256_set1_epi8(1));
    let (second_bits, half_bits) =
        (high_16(pair_bits), _mm256_madd_epi16(pair_bits, _mm256_set1_epi16(1)));
    let fronts = join_64(low_32(firsts), low_32(second_bits), low_32(seconds));
    let backs = join_64(high_32(firsts), high_32(second_bits), high_32(seconds));

    let whole_bits = _mm256_sad_epu8(lengths, _mm256_setzero_si256());
    let too_wide = _mm256_cmpgt_epi32(whole_bits, _mm256_set1_epi32(FIELD_BITS as i32));
    Fields {
        fronts: to_qwords(fronts),
        backs: to_qwords(backs),
        half_bits: to_dwords(half_bits),
        wholes: to_qwords(join_64(fronts, high_32(half_bits), backs)),
        whole_bits: to_qwords(whole_bits),
        wholes_fit: _mm256_movemask_epi8(too_wide) == 0,
    }
}
