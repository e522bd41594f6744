//! The mixer in AVX2: a row is four vectors.

use crate::cm::mixer::{Kernel, Row, SELECTORS};
use crate::simd::cast;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

type Vectors = [__m256i; size_of::<Row>() / size_of::<__m256i>()];

impl Kernel for Avx2 {
    #[inline(always)]
    fn dots(self, inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS] {
        // SAFETY: `self` proves AVX2.
        unsafe { dots(inputs, sets, chosen) }
    }

    #[inline(always)]
    fn train(
        self,
        inputs: &Row,
        sets: &mut [Row],
        chosen: &[usize; SELECTORS],
        steps: &[i16; SELECTORS],
    ) {
        // SAFETY: `self` proves AVX2.
        unsafe { train(inputs, sets, chosen, steps) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn dots(inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS] {
    let inputs: Vectors = cast(inputs.0);
    let mut sums = [_mm256_setzero_si256(); SELECTORS];
    for (sum, &set) in sums.iter_mut().zip(chosen) {
        for (&input, &weight) in inputs.iter().zip(&cast::<_, Vectors>(sets[set].0)) {
            *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(input, weight));
        }
    }
    // Each half of `low` holds partial sums of sets 0 to 3, and each of `high` of 4 to 7.
    let [a, b, c, d, e, f, g, h] = sums;
    let low = _mm256_hadd_epi32(_mm256_hadd_epi32(a, b), _mm256_hadd_epi32(c, d));
    let high = _mm256_hadd_epi32(_mm256_hadd_epi32(e, f), _mm256_hadd_epi32(g, h));
    cast(_mm256_add_epi32(
        _mm256_permute2x128_si256::<0x20>(low, high),
        _mm256_permute2x128_si256::<0x31>(low, high),
    ))
}

#[inline]
#[target_feature(enable = "avx2")]
fn train(inputs: &Row, sets: &mut [Row], chosen: &[usize; SELECTORS], steps: &[i16; SELECTORS]) {
    let inputs: Vectors = cast(inputs.0);
    for (&set, &step) in chosen.iter().zip(steps) {
        let mut weights: Vectors = cast(sets[set].0);
        for (weight, &input) in weights.iter_mut().zip(&inputs) {
            *weight =
                _mm256_adds_epi16(*weight, _mm256_mulhrs_epi16(input, _mm256_set1_epi16(step)));
        }
        sets[set].0 = cast(weights);
    }
}
