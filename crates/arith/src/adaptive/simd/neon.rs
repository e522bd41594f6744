//! A row in two NEON vectors.

use crate::adaptive::kernel::{Kernel, Row};
use crate::simd::cast;
use bitio::cpu::Neon;
use core::arch::aarch64::*;

impl Kernel for Neon {
    #[inline(always)]
    fn find(self, ends: &Row, point: i16) -> usize {
        let [low, high]: [int16x8_t; 2] = cast(*ends);
        // SAFETY: `self` proves NEON.
        let negated = unsafe {
            let point = vdupq_n_s16(point);
            vaddvq_u16(vaddq_u16(vcleq_s16(low, point), vcleq_s16(high, point)))
        };
        usize::from(negated.wrapping_neg()).min(15)
    }

    #[inline(always)]
    fn learn(self, rates_and_ends: &mut [Row; 2], goals: &Row) {
        let [mut rates, mut ends]: [[int16x8_t; 2]; 2] = cast(*rates_and_ends);
        let goals: [int16x8_t; 2] = cast(*goals);
        for ((rate, end), goal) in rates.iter_mut().zip(&mut ends).zip(goals) {
            // SAFETY: `self` proves NEON.
            unsafe {
                *end = vaddq_s16(*end, vqrdmulhq_s16(vsubq_s16(goal, *end), *rate));
                *rate = vaddq_s16(*rate, vqrdmulhq_s16(vnegq_s16(*rate), *rate));
            }
        }
        *rates_and_ends = cast([rates, ends]);
    }
}
