//! The mixer's lanes in one NEON register.

use crate::column::lanes::{Kernel, Lanes, Vector};
use crate::simd::cast;
use bitio::cpu::Neon;
use core::arch::aarch64::*;

#[derive(Clone, Copy)]
pub(in crate::column) struct Register(int16x8_t);

impl Kernel for Neon {
    type Vector = Register;
}

/// Evaluates NEON intrinsics on values.
macro_rules! neon {
    ($value:expr) => {
        // SAFETY: this module is compiled only where NEON is enabled, and no pointer is involved.
        unsafe { $value }
    };
}

impl Vector for Register {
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
        let (first, second, third) = (cast(*first), cast(*second), cast(*third));
        Self(cast(neon!(vsetq_lane_s32::<3>(third, vsetq_lane_s32::<2>(second, first)))))
    }

    #[inline(always)]
    fn scatter(self, first: &mut Lanes, second: &mut [i16; 2], third: &mut [i16; 2]) {
        self.store(first);
        let pairs = cast(self.0);
        *second = cast(neon!(vgetq_lane_s32::<2>(pairs)));
        *third = cast(neon!(vgetq_lane_s32::<3>(pairs)));
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self(neon!(vdupq_n_s16(value)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(neon!(vqaddq_s16(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(neon!(vsubq_s16(self.0, other.0)))
    }

    /// `vqdmulh` gives twice the high half. It would saturate only for -32,768 squared, and
    /// `other` is always an input or a rate.
    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        Self(neon!(vshrq_n_s16::<1>(vqdmulhq_s16(self.0, other.0))))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(neon!(vshrq_n_s16::<BITS>(self.0)))
    }

    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        neon!({
            let low = vmull_s16(vget_low_s16(self.0), vget_low_s16(other.0));
            vaddvq_s32(vmlal_high_s16(low, self.0, other.0))
        })
    }
}
