//! A list in AVX2, by groups of sixteen entries. A list's total is below 2^16, so weights add up
//! within their lanes.

use crate::ppm::escape::{LAST_RATE, RATE_DECAY_BITS, Term, Terms};
use crate::ppm::kernel::{Kernel, Portable};
use crate::ppm::list::{List, Weights, Window};
use crate::range::Span;
use crate::simd::cast;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

const GROUP: usize = 16;
/// Each group is compared with each group of excluded bytes. Past about this many, a table takes
/// fewer operations.
const MAX_COMPARED_GROUPS: usize = 4;

impl Kernel for Avx2 {
    #[inline(always)]
    fn find(self, list: List<&Window>, byte: u8) -> usize {
        // SAFETY: `self` proves AVX2, BMI1 and BMI2.
        unsafe { find(list, byte) }
    }

    #[inline(always)]
    fn start(self, weights: &Weights, index: u8) -> u32 {
        // SAFETY: likewise.
        unsafe { start(weights, index) }
    }

    #[inline(always)]
    fn owner(self, weights: &Weights, point: u32) -> (u8, Span) {
        // SAFETY: likewise.
        unsafe { owner(weights, point) }
    }

    #[inline(always)]
    fn exclude(self, list: List<&Window>, excluded: List<&Window>, left: &mut Weights) -> u32 {
        if usize::from(excluded.last) >= MAX_COMPARED_GROUPS * GROUP {
            return Portable.exclude(list, excluded, left);
        }
        // SAFETY: likewise.
        unsafe { exclude(list, excluded, left) }
    }

    #[inline(always)]
    fn learn(self, tables: &mut [Terms; 4], chosen: [u8; 4], miss: i32) {
        // SAFETY: likewise.
        unsafe { learn(tables, chosen, miss) }
    }
}

#[inline(always)]
fn group(weights: &Weights, number: usize) -> __m256i {
    cast(weights.as_chunks::<GROUP>().0[number % GROUP])
}

/// All ones in the first `count` lanes, up to all of them.
#[inline(always)]
fn first_lanes(count: usize) -> __m256i {
    static RAMP: [[i16; GROUP]; 2] = [[-1; GROUP], [0; GROUP]];
    let ramp = &RAMP.as_flattened()[GROUP - count.min(GROUP)..];
    cast(*ramp.first_chunk::<GROUP>().expect("half is left"))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sum(lanes: __m256i) -> u32 {
    let eight = _mm_add_epi16(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
    let four = _mm_cvtsi128_si64(_mm_add_epi16(eight, _mm_unpackhi_epi64(eight, eight))) as u64;
    (four.wrapping_mul(0x0001_0001_0001_0001) >> 48) as u32
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn find(list: List<&Window>, byte: u8) -> usize {
    let (wanted, mut start) = (_mm256_set1_epi8(byte as i8), 0);
    loop {
        let bytes = cast(list.bytes().as_chunks::<32>().0[start / 32 % 8]);
        let matches = _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, wanted));
        let index = start + matches.trailing_zeros() as usize;
        start += 32;
        // The test that is nearly always true comes first.
        if usize::from(list.last) < start || index < start {
            return index;
        }
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn start(weights: &Weights, index: u8) -> u32 {
    let (whole, rest) = (usize::from(index) / GROUP, usize::from(index) % GROUP);
    let mut sums = _mm256_and_si256(group(weights, whole), first_lanes(rest));
    for number in 0..whole {
        sums = _mm256_add_epi16(sums, group(weights, number));
    }
    sum(sums)
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn owner(weights: &Weights, point: u32) -> (u8, Span) {
    let (mut number, mut before) = (0, 0);
    loop {
        // Running sums, in doubling steps within each half, and then across the halves.
        let sizes = group(weights, number);
        let ends = _mm256_add_epi16(sizes, _mm256_slli_si256::<2>(sizes));
        let ends = _mm256_add_epi16(ends, _mm256_slli_si256::<4>(ends));
        let ends = _mm256_add_epi16(ends, _mm256_slli_si256::<8>(ends));
        let totals = _mm256_shuffle_epi8(ends, _mm256_set1_epi16(0x0f0e));
        let ends = _mm256_add_epi16(ends, _mm256_permute2x128_si256::<0x08>(totals, totals));

        let past = _mm256_set1_epi16((point + 1 - before) as i16);
        let holders = _mm256_movemask_epi8(_mm256_cmpeq_epi16(_mm256_max_epu16(ends, past), ends));
        let ends: [u16; GROUP] = cast(ends);
        if holders != 0 {
            let lane = holders.trailing_zeros() as usize / 2;
            let index = (number * GROUP + lane) as u8;
            let size = u16::from_ne_bytes(weights[usize::from(index)]).into();
            return (index, Span::new(before + u32::from(ends[lane]) - size, size));
        }
        (number, before) = (number + 1, before + u32::from(ends[GROUP - 1]));
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn exclude(list: List<&Window>, excluded: List<&Window>, left: &mut Weights) -> u32 {
    const IS_ANY_OF: i32 = _SIDD_UBYTE_OPS | _SIDD_CMP_EQUAL_ANY | _SIDD_UNIT_MASK;
    let bytes = |list: List<&Window>, number: usize| -> __m128i {
        cast(list.bytes().as_chunks::<GROUP>().0[number % GROUP])
    };
    let (count, excluded_count) = (usize::from(list.last) + 1, usize::from(excluded.last) + 1);
    let mut sums = _mm256_setzero_si256();
    for number in 0..count.div_ceil(GROUP) {
        let mut hits = _mm_setzero_si128();
        for other in 0..excluded_count.div_ceil(GROUP) {
            let (set, size) = (bytes(excluded, other), (excluded_count - other * GROUP) as i32);
            let more = _mm_cmpestrm::<IS_ANY_OF>(set, size, bytes(list, number), GROUP as i32);
            hits = _mm_or_si128(hits, more);
        }
        let own =
            _mm256_and_si256(group(list.weights(), number), first_lanes(count - number * GROUP));
        let kept = _mm256_andnot_si256(_mm256_cvtepi8_epi16(hits), own);
        left.as_chunks_mut::<GROUP>().0[number] = cast(kept);
        sums = _mm256_add_epi16(sums, kept);
    }
    sum(sums)
}

/// A term's value and rate both gain `(rate * factor + bias) >> 16`, for a factor and bias each.
#[inline]
#[target_feature(enable = "avx2")]
fn learn(tables: &mut [Terms; 4], chosen: [u8; 4], miss: i32) {
    const DECAY: i32 = 1 << (16 - RATE_DECAY_BITS);
    const DECAY_BIAS: i32 = (LAST_RATE + (1 << RATE_DECAY_BITS) - 1) * DECAY;
    let [a, b, c, d] = tables;
    let [e, f, g, h] = chosen.map(usize::from);
    let places = [&mut a[e], &mut b[f], &mut c[g], &mut d[h]];
    let terms: __m256i = cast::<[u64; 4], _>(core::array::from_fn(|at| cast(places[at].0)));
    let factors = _mm256_blend_epi32::<0xaa>(_mm256_set1_epi32(miss), _mm256_set1_epi32(-DECAY));
    let products = _mm256_mullo_epi32(_mm256_shuffle_epi32::<0b11_11_01_01>(terms), factors);
    let gains = _mm256_add_epi32(products, cast([[1 << 15, DECAY_BIAS]; 4]));
    let learnt: [u64; 4] = cast(_mm256_add_epi32(terms, _mm256_srai_epi32::<16>(gains)));
    for (place, term) in places.into_iter().zip(learnt) {
        *place = Term(cast(term));
    }
}
