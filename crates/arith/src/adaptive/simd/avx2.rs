//! A row in one AVX2 vector.

use crate::adaptive::kernel::{Kernel, Row};
use crate::simd::cast;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

impl Kernel for Avx2 {
    #[inline(always)]
    fn find(self, ends: &Row, point: i16) -> usize {
        // SAFETY: `self` proves AVX2.
        let above = unsafe {
            _mm256_movemask_epi8(_mm256_cmpgt_epi16(cast(*ends), _mm256_set1_epi16(point)))
        };
        (above | 1 << 30).trailing_zeros() as usize / 2
    }

    #[inline(always)]
    fn learn(self, rates_and_ends: &mut [Row; 2], goals: &Row) {
        let [rates, ends]: [__m256i; 2] = cast(*rates_and_ends);
        // SAFETY: `self` proves AVX2.
        *rates_and_ends = cast(unsafe {
            let moves = _mm256_mulhrs_epi16(_mm256_sub_epi16(cast(*goals), ends), rates);
            let losses =
                _mm256_mulhrs_epi16(_mm256_sub_epi16(_mm256_setzero_si256(), rates), rates);
            [_mm256_add_epi16(rates, losses), _mm256_add_epi16(ends, moves)]
        });
    }
}
