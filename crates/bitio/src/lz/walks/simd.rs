//! A step's comparison, in one AVX2 vector.

use super::{Compare, STEP_BYTES};
use crate::cpu::Avx2;
use core::arch::x86_64::{_mm256_cmpeq_epi8, _mm256_movemask_epi8};

impl Compare for Avx2 {
    #[inline(always)]
    fn shared(self, a: &[u8; STEP_BYTES], b: &[u8; STEP_BYTES]) -> usize {
        let (a, b) = (bytemuck::cast(*a), bytemuck::cast(*b));
        // SAFETY: the token proves AVX2.
        let equal = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) };
        equal.trailing_ones() as usize
    }
}
