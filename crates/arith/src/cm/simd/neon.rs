//! The mixer in NEON: a row is eight vectors.

use crate::cm::mixer::{Kernel, Row, SELECTORS};
use crate::simd::cast;
use bitio::cpu::Neon;
use core::arch::aarch64::*;

type Vectors = [int16x8_t; size_of::<Row>() / size_of::<int16x8_t>()];

impl Kernel for Neon {
    #[inline(always)]
    fn dots(self, inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS] {
        // SAFETY: `self` proves NEON.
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
        // SAFETY: `self` proves NEON.
        unsafe { train(inputs, sets, chosen, steps) }
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn dots(inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS] {
    let inputs: Vectors = cast(inputs.0);
    let mut sums = [vdupq_n_s32(0); SELECTORS];
    for (sum, &set) in sums.iter_mut().zip(chosen) {
        for (&input, &weight) in inputs.iter().zip(&cast::<_, Vectors>(sets[set].0)) {
            *sum = vmlal_s16(*sum, vget_low_s16(input), vget_low_s16(weight));
            *sum = vmlal_high_s16(*sum, input, weight);
        }
    }
    let [a, b, c, d, e, f, g, h] = sums;
    cast([
        vpaddq_s32(vpaddq_s32(a, b), vpaddq_s32(c, d)),
        vpaddq_s32(vpaddq_s32(e, f), vpaddq_s32(g, h)),
    ])
}

/// `vqrdmulh` is the rounded product over 32,768. It would saturate only for an input of -32,768.
#[inline]
#[target_feature(enable = "neon")]
fn train(inputs: &Row, sets: &mut [Row], chosen: &[usize; SELECTORS], steps: &[i16; SELECTORS]) {
    let inputs: Vectors = cast(inputs.0);
    for (&set, &step) in chosen.iter().zip(steps) {
        let mut weights: Vectors = cast(sets[set].0);
        for (weight, &input) in weights.iter_mut().zip(&inputs) {
            *weight = vqaddq_s16(*weight, vqrdmulhq_n_s16(input, step));
        }
        sets[set].0 = cast(weights);
    }
}
