//! The mixer's lanes in one x86-64 register.

use crate::column::lanes::{Kernel, Lanes, Vector};
use crate::simd::cast;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

/// It needs only SSE2, and gains from AVX's three-operand forms.
#[derive(Clone, Copy)]
pub(in crate::column) struct Sse2(__m128i);

impl Kernel for Avx2 {
    type Vector = Sse2;
}

/// Evaluates SSE2 intrinsics on values.
macro_rules! sse2 {
    ($value:expr) => {
        // SAFETY: this module is compiled only where SSE2 is enabled, and no pointer is involved.
        unsafe { $value }
    };
}

impl Vector for Sse2 {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(cast(*lanes))
    }

    #[inline(always)]
    fn store(self, lanes: &mut Lanes) {
        *lanes = cast(self.0);
    }

    #[inline(always)]
    fn gather(first: &Lanes, second: &[i16; 2], third: &[i16; 2]) -> Self {
        let first = Self::load(first).0;
        Self(sse2!({
            let [second, third] = [second, third].map(|&pair| _mm_cvtsi32_si128(cast(pair)));
            _mm_unpacklo_epi64(first, _mm_unpacklo_epi32(second, third))
        }))
    }

    #[inline(always)]
    fn scatter(self, first: &mut Lanes, second: &mut [i16; 2], third: &mut [i16; 2]) {
        self.store(first);
        *second = cast(sse2!(_mm_cvtsi128_si32(_mm_shuffle_epi32::<2>(self.0))));
        *third = cast(sse2!(_mm_cvtsi128_si32(_mm_shuffle_epi32::<3>(self.0))));
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self(sse2!(_mm_set1_epi16(value)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(sse2!(_mm_adds_epi16(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(sse2!(_mm_sub_epi16(self.0, other.0)))
    }

    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        Self(sse2!(_mm_mulhi_epi16(self.0, other.0)))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(sse2!(_mm_srai_epi16::<BITS>(self.0)))
    }

    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        sse2!({
            let fours = _mm_madd_epi16(self.0, other.0);
            let twos = _mm_add_epi32(fours, _mm_shuffle_epi32::<0b01_00_11_10>(fours));
            _mm_cvtsi128_si32(_mm_add_epi32(twos, _mm_shuffle_epi32::<0b10_11_00_01>(twos)))
        })
    }
}
